import { PrombridgeError } from '../model/errors.js';
import { loadConfig } from '../tools/config/load.js';
import type { SharedFlags } from './options.js';
import { settingsOf, type Options, type Settings } from '../tools/config/settings.js';
import { showProgress, warn } from './terminal.js';

/** A command's settings: its own options over the shared flags, over the configuration file, over the defaults. */
export async function loadSettings(flags: SharedFlags, own: Options = {}): Promise<Settings> {
  const { dashboards, rules, job, prometheus, requestFormat, from } = flags;
  const { maxPageBytes, maxLineLength, maxLabels, maxQueryDepth, maxExpansions, maxYamlAliases } = flags;
  const configured = flags.config === false ? {} : await loadConfig(flags.config);
  const flagged: Options = {
    dashboards,
    rules,
    job,
    exclude: flags.exclude && [...(configured.exclude ?? []), ...flags.exclude],
    prometheus,
    requestFormat,
    from,
    targetLabels: flags.targetLabel && [...(configured.targetLabels ?? []), ...flags.targetLabel],
    timeoutMs: flags.timeout,
    headers: Object.fromEntries((flags.header ?? []).map(parseHeader)),
    limits: { maxPageBytes, maxLineLength, maxLabels, maxQueryDepth, maxExpansions, maxYamlAliases },
    configFile: flags.config || undefined,
    onProgress: showProgress,
    onWarning: warn,
  };
  return settingsOf(configured, flagged, own);
}

/** OLD and NEW, from the arguments or else from the configuration. */
export function sourcePair(command: string, { old, new: next }: Settings): [string, string] {
  if (old !== undefined && next !== undefined) return [old, next];
  const advice = 'Give them before the options, or as "old" and "new" in the configuration.';
  throw new PrombridgeError('PROMBRIDGE_USAGE', `${command} needs two sources, OLD and NEW. ${advice}`);
}

/** Not one of commander's argument parsers, whose errors would quote the credential. */
function parseHeader(header: string, index: number): [string, string] {
  const [, name, value] = /^([\w!#$%&'*+.^`|~-]+):([\t\x20-\x7e\x80-\xff]*)$/.exec(header) ?? [];
  if (name !== undefined && value !== undefined) return [name.toLowerCase(), value.trim()];
  throw new PrombridgeError('PROMBRIDGE_USAGE', `--header number ${index + 1} is not "Name: value" on one line.`);
}
