import type { Limits } from '../../model/limits.js';

/** What each limit counts, for `--help` and the configuration's schema. */
export const LIMIT_HELP: Readonly<Record<keyof Limits, string>> = {
  maxPageBytes: 'bytes in an exposition or a file, after decompression',
  maxLineLength: 'characters in a line of an exposition',
  maxLabels: 'labels on a series',
  maxQueryDepth: 'levels of nesting in a query',
  maxExpansions: "texts that a query's variables expand to",
  maxYamlAliases: 'aliases resolved in a YAML file',
};
