import { ReadError } from '../../../model/errors.js';
import type { Limits } from '../../../model/limits.js';
import { readJson } from './json.js';
import type { Node } from './node.js';
import { readSimpleYaml } from './simple-yaml.js';
import type { SourceText } from './source-text.js';
import { readYaml } from './yaml.js';

/** Reads JSON or YAML, going by the name where it tells and by the first character otherwise. */
export function readDocuments(source: SourceText, name: string, limits: Limits): Node[] {
  const refuse = (reason: string): ReadError => new ReadError(source.positionAt(0), reason);
  const start = source.text.trimStart();
  if (start === '') throw refuse('it is empty, where a dashboard or rules were expected');
  if (/^<(?:!doctype|html|head|body)/i.test(start)) {
    throw refuse('it is an HTML page, not a dashboard or rules. Was a login page saved in its place?');
  }
  if (/^# (?:HELP|TYPE) \w/.test(start)) throw refuse('it is an exposition of metrics, not a dashboard or rules');
  const isJson = /\.json[c5]?$/i.test(name) || (!/\.ya?ml$/i.test(name) && /^(?:[{[]|\/[/*])/.test(start));
  const only = isJson ? readJson(source) : readSimpleYaml(source);
  return only ? [only] : readYaml(source, limits);
}
