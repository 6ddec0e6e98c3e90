import { RE2JS, RE2JSException } from 're2js';
import { ANY, type Matcher, type Selector } from './syntax.js';

export type ValueTest = (value: string) => boolean;

const WORDS = /^[\w/:@=, -]*(?:\|[\w/:@=, -]*)*$/;

/**
 * Whether a label value passes a matcher, `''` being an absent label. A variable may take whichever value lets a
 * series through, so it asks only that the label be there. Gives `undefined` for a regex that RE2 refuses.
 */
export function matcherTest({ operator, value: { text } }: Pick<Matcher, 'operator' | 'value'>): ValueTest | undefined {
  const negated = operator.startsWith('!');
  if (negated && text.includes(ANY)) return () => true;
  const test = operator.endsWith('~') ? regexTest(text) : textTest(text);
  return test && negated ? (value) => !test(value) : test;
}

/** Whether a selector reads the series of a name. */
export function nameTest({ name, matchers }: Selector): ValueTest {
  const tests = matchers.filter(({ label }) => label.text === '__name__').map(matcherTest);
  if (name) tests.push(textTest(name.text));
  return (candidate) => tests.every((test) => test?.(candidate) ?? false);
}

/** Equality, where `ANY` in the text stands for any run of characters. */
export function textTest(text: string): ValueTest {
  if (!text.includes(ANY)) return (value) => value === text;
  return (
    regexTest(
      text
        .split(ANY)
        .map((part) => RE2JS.quote(part))
        .join(ANY),
    ) ?? (() => true)
  );
}

function regexTest(pattern: string): ValueTest | undefined {
  if (WORDS.test(pattern)) {
    const words = new Set(pattern.split('|'));
    return (value) => words.has(value);
  }
  const regex = compileRegex(pattern);
  if (!pattern.includes(ANY)) return regex && ((value) => regex.testExact(value));
  return (value) => value !== '' && (regex?.testExact(value) ?? true);
}

/** Compiles a regex for matching whole values. As from Prometheus 3 on, `.` matches a line feed too. */
export function compileRegex(pattern: string): RE2JS | undefined {
  try {
    return RE2JS.compile(pattern.replaceAll(ANY, '(?:.*)'), RE2JS.DOTALL);
  } catch (error) {
    if (error instanceof RE2JSException) return undefined;
    throw error;
  }
}
