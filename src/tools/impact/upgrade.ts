import type { Expr, Matcher } from '../queries/promql/syntax.js';

/** How Prometheus 3 evaluates an expression differently from Prometheus 2, whatever the metrics. */
export interface LanguageChange {
  readonly result: 'error' | 'empty' | 'different';
  /** A few words for the underline. */
  readonly note: string;
  /** A clause for the message. */
  readonly reason: string;
}

const NO_HOLT_WINTERS: LanguageChange = {
  result: 'error',
  note: 'not in Prometheus 3',
  reason: 'Prometheus 3 has no holt_winters; it is called double_exponential_smoothing there, and needs a feature flag',
};

const ONE_SAMPLE: LanguageChange = {
  result: 'empty',
  note: 'gets only one sample',
  reason: 'Prometheus 3 leaves out the start of a range, so this subquery has one sample and the function needs two',
};

const FEWER_SAMPLES: LanguageChange = {
  result: 'different',
  note: 'gets one sample less',
  reason: 'Prometheus 3 leaves out the start of a range, so this subquery can have one sample less',
};

export const DOT_MATCHES_NEWLINE: LanguageChange = {
  result: 'different',
  note: 'matches other series now',
  reason: 'in Prometheus 3, "." in a regular expression also matches a newline',
};

export const NAMES_KEEP_DOTS: LanguageChange = {
  result: 'different',
  note: 'has other names in Prometheus 3',
  reason: 'Prometheus 3 stores the dots in metric and label names, where Prometheus 2 got underscores',
};

const NEEDS_TWO_SAMPLES = /^(?:i?rate|increase|i?delta|deriv|predict_linear)$/;
const COUNTS_SAMPLES = /^(?:(?:sum|count)_over_time|changes|resets)$/;

/** Returns what the upgrade from Prometheus 2 to 3 does to a function call, if anything. */
export function languageChangeOf(expr: Expr): LanguageChange | undefined {
  if (expr.type !== 'call') return undefined;
  if (expr.name === 'holt_winters') return NO_HOLT_WINTERS;
  const window = expr.args.find((arg) => arg.type === 'subquery')?.window ?? '';
  const [, range = '', step = ''] = /^\s*\[([^:\]]*):([^\]]*)\]/.exec(window) ?? [];
  // Only a range of whole steps can have a sample exactly at both of its ends.
  const steps = millisecondsOf(range) / millisecondsOf(step);
  if (!Number.isInteger(steps)) return undefined;
  if (steps === 1 && NEEDS_TWO_SAMPLES.test(expr.name)) return ONE_SAMPLE;
  return COUNTS_SAMPLES.test(expr.name) ? FEWER_SAMPLES : undefined;
}

export function hasRegexDot({ operator, value }: Matcher): boolean {
  return operator.endsWith('~') && value.text.includes('.');
}

/** Returns the matcher as Prometheus 2 applies it, where `.` does not match a newline. */
export function onPrometheus2(matcher: Matcher): Matcher {
  return { ...matcher, value: { ...matcher.value, text: `(?-s)${matcher.value.text}` } };
}

const MILLISECONDS: Readonly<Record<string, number>> = {
  ms: 1,
  s: 1000,
  m: 60_000,
  h: 3_600_000,
  d: 86_400_000,
  w: 604_800_000,
  y: 31_536_000_000,
};

/** Reads a PromQL duration such as `1m30s`. Anything else, such as a variable, gives NaN. */
function millisecondsOf(duration: string): number {
  if (!/^\s*(?:\d+(?:ms|[smhdwy]))+\s*$/.test(duration)) return NaN;
  const parts = [...duration.matchAll(/(\d+)(ms|\w)/g)];
  return parts.reduce((sum, [, amount, unit = '']) => sum + Number(amount) * (MILLISECONDS[unit] ?? NaN), 0);
}
