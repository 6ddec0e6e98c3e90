import { nameTest } from '../queries/promql/matchers.js';
import { ANY, type Selector, type Token } from '../queries/promql/syntax.js';

/** The token that names the one metric that a selector reads, bare or as `__name__="x"`. */
export function nameToken({ name, matchers }: Selector): Token | undefined {
  const token = name ?? matchers.find(({ label, operator }) => label.text === '__name__' && operator === '=')?.value;
  return token?.text.includes(ANY) ? undefined : token;
}

/** The members of `names` that a selector reads. */
export function selectedNames(selector: Selector, names: ReadonlySet<string>): string[] {
  const only = nameToken(selector)?.text;
  return (only === undefined ? [...names] : [only].filter((name) => names.has(name))).filter(nameTest(selector));
}

/** The members of `names` that occur as whole words in a text. */
export function mentionedNames(text: string, names: ReadonlySet<string>): string[] {
  return [...new Set(text.match(/[\w:]+/g))].filter((word) => names.has(word));
}

/** The regex that selects this text and no other. */
export function literalRegex(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
}
