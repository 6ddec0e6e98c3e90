import { InvalidArgumentError, Option, type Command } from 'commander';
import type { PrometheusVersion } from '../tools/diff/change.js';
import type { Format } from '../formats/format.js';
import { DEFAULT_LIMITS, limitFlag, type Limits } from '../model/limits.js';
import { parseDuration } from '../tools/io/duration.js';
import { LIMIT_HELP } from '../tools/config/limit-help.js';
import type { PageFormat } from '../tools/sources/source.js';

/** The values of the options below, as commander gives them. `loadSettings` joins them with the configuration. */
export interface SharedFlags extends Partial<Limits> {
  readonly config?: string | false;
  readonly header?: readonly string[];
  readonly timeout?: number;
  readonly requestFormat?: Format;
  readonly from?: PageFormat;
  readonly dashboards?: readonly string[];
  readonly rules?: readonly string[];
  readonly exclude?: readonly string[];
  readonly job?: string | readonly string[];
  readonly prometheus?: PrometheusVersion;
  readonly targetLabel?: readonly string[];
  readonly output?: string;
  readonly color?: boolean;
}

export const SOURCE_HELP = `
A source is one of:
  metrics.prom                   a saved page, in any format; - is standard input
  http://localhost:3000/metrics  a live endpoint
  ./metrics.js#register          a JavaScript or TypeScript module that exports a registry, or a function for one
  git:main:metrics.prom          a page as a git revision holds it
  'prometheus+http://localhost:9090#{job="shop"}[7d]'
                                 the series that a Prometheus, Thanos or Mimir server stored`;

const FORMATS = ['text', 'openmetrics', 'protobuf'];

/** For a command that reads a SOURCE. Call it after adding the command's own options, which then lead its help. */
export function addSourceOptions(command: Command): Command {
  command
    .option('-c, --config <file>', 'the configuration (default: prombridge.config.json, .yaml or .yml, if present)')
    .option('--exclude <glob>', 'leave out these paths when reading a folder; repeatable', repeatable)
    .option('--no-config', 'read no configuration')
    .optionsGroup('Reading sources:')
    .option('-H, --header <header>', 'send "Name: value" to URLs; repeatable', repeatable)
    .option('--timeout <duration>', 'for each URL or module, such as 10s or 500ms (default: 30s)', duration)
    .addOption(new Option('--request-format <format>', 'the format to ask URLs for').choices(FORMATS))
    .addOption(new Option('--from <format>', 'read pages as this format').choices([...FORMATS, 'json']));
  return addLimits(command, ['maxPageBytes', 'maxLineLength', 'maxLabels']);
}

/** For a command that reads dashboards and rules. Call it before `addSourceOptions`. */
export function addQueryOptions(command: Command): Command {
  command
    .option('-d, --dashboards <path...>', 'dashboards: files, folders or globs')
    .option('-r, --rules <path...>', 'alerting and recording rules: files, folders, globs or a server URL')
    .addOption(
      new Option('--prometheus <version>', 'the server; 2:3 is an upgrade (default: the worse of 2 and 3)').choices([
        '2',
        '3',
        '2:3',
      ]),
    )
    .option('--job <name>', 'a job that these metrics are scraped as; repeatable', repeatable)
    .option('--target-label <name>', 'a further label that Prometheus adds when it scrapes; repeatable', repeatable);
  return addLimits(command, ['maxQueryDepth', 'maxExpansions', 'maxYamlAliases']);
}

/** Pass its value to `writeOutput`. */
export function outputOption(description = 'write to this file, not to standard output'): Option {
  return new Option('-o, --output <file>', description);
}

/** Pass the flags to `usesColor`. */
export function colorOption(): Option {
  return new Option('--no-color', 'print no colour, even on a terminal');
}

export function repeatable(value: string, earlier: readonly string[] = []): string[] {
  return [...earlier, value];
}

/** Parses an option's argument to milliseconds. */
export function duration(text: string): number {
  const milliseconds = parseDuration(text);
  if (milliseconds === undefined) throw new InvalidArgumentError('Give a duration such as 500ms, 10s or 2m.');
  return milliseconds;
}

function addLimits(command: Command, limits: readonly (keyof Limits)[]): Command {
  for (const limit of limits) {
    const option = new Option(`${limitFlag(limit)} <n>`, `${LIMIT_HELP[limit]} (default: ${DEFAULT_LIMITS[limit]})`);
    command.addOption(option.argParser(count).helpGroup('Limits:'));
  }
  return command;
}

function count(text: string): number {
  if (!/^[1-9]\d{0,14}$/.test(text)) throw new InvalidArgumentError('Give a whole number above 0.');
  return Number(text);
}
