import { matcherTest, textTest, type ValueTest } from '../queries/promql/matchers.js';
import { ANY, type Selector, type Token } from '../queries/promql/syntax.js';

/** The token that spells out the one metric a selector reads, bare or as `__name__="x"`. */
export function nameToken({ name, matchers }: Selector): Token | undefined {
  const token = name ?? matchers.find(({ label, operator }) => label.text === '__name__' && operator === '=')?.value;
  return token?.text.includes(ANY) ? undefined : token;
}

/** Whether a selector reads the series of a name. */
export function nameTest({ name, matchers }: Selector): ValueTest {
  const tests = matchers.filter(({ label }) => label.text === '__name__').map(matcherTest);
  if (name) tests.push(textTest(name.text));
  return (candidate) => tests.every((test) => test?.(candidate) ?? false);
}

/** The members of `names` that a selector reads. */
export function selectedNames(selector: Selector, names: ReadonlySet<string>): string[] {
  const only = nameToken(selector)?.text;
  return (only === undefined ? [...names] : [only].filter((name) => names.has(name))).filter(nameTest(selector));
}

/** The members of `names` that stand as words in a text that could not be parsed. */
export function mentionedNames(text: string, names: ReadonlySet<string>): string[] {
  return [...new Set(text.match(/[\w:]+/g))].filter((word) => names.has(word));
}

/** The regex that selects this text and no other. */
export function literalRegex(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
}
