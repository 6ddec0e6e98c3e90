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
  src                            a folder of JavaScript or TypeScript, which is read and never run
  ./metrics.js#register          a module that exports a registry, or a function that returns one
  metrics.prom                   a saved exposition or a snapshot; - is standard input
  git:main:src                   a folder or a file as it is at a git revision
  http://localhost:3000/metrics  a live endpoint
  'prometheus+http://localhost:9090#{job="shop"}[7d]'
                                 the series that a Prometheus, Thanos or Mimir server stored`;

const FORMATS = ['text', 'openmetrics', 'protobuf'];

/** The configuration, and the paths to leave out. */
export function addProjectOptions(command: Command): Command {
  return command
    .option('--exclude <glob>', 'leave out these paths when reading a folder; repeatable', repeatable)
    .option('-c, --config <file>', 'the configuration (default: prombridge.config.json, .yaml or .yml, if present)')
    .option('--no-config', 'do not read a configuration file');
}

/** For a command that reads a SOURCE. Call it after adding the command's own options, so that they come first in the help. */
export function addSourceOptions(command: Command): Command {
  addProjectOptions(command)
    .optionsGroup('Reading sources:')
    .option('-H, --header <header>', 'send "Name: value" to URLs; repeatable', repeatable)
    .option(
      '--timeout <duration>',
      'how long to wait for each URL or module, such as 10s or 500ms (default: 30s)',
      duration,
    )
    .addOption(new Option('--request-format <format>', 'the format to ask URLs for').choices(FORMATS))
    .addOption(new Option('--from <format>', 'read expositions as this format').choices([...FORMATS, 'json']));
  return addLimits(command, ['maxPageBytes', 'maxLineLength', 'maxLabels']);
}

/** For a command that reads dashboards and rules. Call it before `addSourceOptions`. */
export function addQueryOptions(command: Command): Command {
  command
    .option('-d, --dashboards <path...>', 'files, folders or globs to search, or grafana+https://HOST')
    .option('-r, --rules <path...>', 'files, folders or globs to search, or the URL of a Prometheus server')
    .addOption(
      new Option(
        '--prometheus <version>',
        "the server's major version; 2:3 is an upgrade (default: check both)",
      ).choices(['2', '3', '2:3']),
    )
    .option('--job <name>', 'a job that these metrics are scraped as; repeatable', repeatable)
    .option('--target-label <name>', 'another label that Prometheus adds when it scrapes; repeatable', repeatable);
  return addLimits(command, ['maxQueryDepth', 'maxExpansions', 'maxYamlAliases']);
}

/** Pass its value to `writeOutput`. */
export function outputOption(description = 'write to this file, not to standard output'): Option {
  return new Option('-o, --output <file>', description);
}

export function textOrJsonOption(): Option {
  return new Option('-f, --format <format>', 'the output format (default: text)').choices(['text', 'json']);
}

/** Pass the flags to `usesColor`. */
export function colorOption(): Option {
  return new Option('--no-color', 'do not use colour');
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
