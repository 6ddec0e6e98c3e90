import { dirname, relative } from 'node:path';
import type { PrometheusVersion } from '../diff/change.js';
import { DEFAULT_LIMITS } from '../../model/limits.js';
import { parseDuration } from '../io/duration.js';
import { readBytes } from '../io/bytes.js';
import { decodeFile } from '../io/decode.js';
import type { Options } from './settings.js';
import { rebaseSource } from '../sources/spec.js';
import { parseConfigDocument } from './document.js';
import { CONFIG_SCHEMA, CONFIG_VERSION } from './schema.js';
import { violations } from './validate.js';

/** What a file holds once it has passed the schema. */
interface Config extends Omit<Options, 'prometheus' | 'exclude'> {
  readonly exclude?: string | readonly string[];
  readonly prometheus?: PrometheusVersion | 2 | 3;
  readonly timeout?: string;
}

export async function readConfig(file: string): Promise<Options> {
  const { text } = decodeFile(await readBytes(file, DEFAULT_LIMITS), file, DEFAULT_LIMITS);
  const document = parseConfigDocument(text, file);
  // Checked first, since a later format's keys would otherwise be reported as misspelled.
  const { version } = (document.value ?? {}) as { readonly version?: unknown };
  if (typeof version === 'number' && version > CONFIG_VERSION) {
    throw document.errorAt(['version'], `this file has format version ${version}. Upgrade prombridge to read it.`);
  }
  const [violation] = violations(document.value, CONFIG_SCHEMA);
  if (violation) throw document.errorAt(violation.path, violation.reason);
  return optionsOf(document.value as Config, relative('', dirname(file)));
}

function optionsOf(config: Config, folder: string): Options {
  const { job, code, targetLabels, renames, severities, failOn, values, mask, limits, prometheus, timeout } = config;
  const paths = (given: string | readonly string[] | undefined): string[] | undefined =>
    given === undefined ? undefined : [given].flat().map((path) => rebaseSource(path, folder));
  return {
    ...{ job, code, targetLabels, renames, severities, failOn, values, mask, limits },
    old: config.old && rebaseSource(config.old, folder),
    new: config.new && rebaseSource(config.new, folder),
    dashboards: paths(config.dashboards),
    rules: paths(config.rules),
    // A pattern without a slash matches at any depth, also from another folder.
    exclude: paths(
      config.exclude &&
        [config.exclude].flat().map((glob) => (folder === '' || /\/./.test(glob) ? glob : `**/${glob}`)),
    ),
    prometheus: prometheus && (String(prometheus) as PrometheusVersion),
    timeoutMs: timeout === undefined ? undefined : parseDuration(timeout),
    accepted: config.accepted?.map((entry) =>
      entry.id.startsWith('query-') ? { ...entry, subject: rebaseSource(entry.subject, folder) } : entry,
    ),
  };
}
