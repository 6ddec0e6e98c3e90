import { nameTest } from '../queries/promql/matchers.js';
import { nameToken, type Selector } from '../queries/promql/syntax.js';

/** The members of `names` that a selector reads. */
export function selectedNames(selector: Selector, names: ReadonlySet<string>): string[] {
  const only = nameToken(selector)?.text;
  return (only === undefined ? [...names] : [only].filter((name) => names.has(name))).filter(nameTest(selector));
}

/** The members of `names` that occur as whole words in a text. */
export function mentionedNames(text: string, names: ReadonlySet<string>): string[] {
  return [...new Set(text.match(/[\w:]+/g))].filter((word) => names.has(word));
}
