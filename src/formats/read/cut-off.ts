import type { PointDraft, FamilyBuilder } from './family-builder.js';

const UNFINISHED_COMMENT = /^#(?: (?:H|HE|HEL|HELP|HELP .*|T|TY|TYP|TYPE|E|EO)?)?$/;
const OPENMETRICS_ONLY =
  /# TYPE (\S+) (?:(?:unknown|info|stateset|gaugehistogram)\r?$|counter\r?\n(?:# (?:HELP|UNIT) .*\r?\n){0,2}\1_total[{ ])/m;
const TEXT_ONLY = /^# TYPE (?:\S+ untyped|\S+_total counter)\r?$|\n\r?\n[^\r\n]/m;

/** Whether an exposition without `# EOF` uses syntax that only OpenMetrics has, which means that it was cut off. */
export function looksLikeOpenMetrics(text: string, hasExemplars: boolean): boolean {
  return (hasExemplars || OPENMETRICS_ONLY.test(text)) && !TEXT_ONLY.test(text);
}

/**
 * Whether text without a final newline ends where no client would stop: in a family's first comment, or in the
 * middle of a histogram or summary. `family` is that of the last line, if it is a sample.
 */
export function endsInsideFamily(lastLine: string, family: FamilyBuilder | undefined): boolean {
  if (UNFINISHED_COMMENT.test(lastLine)) return true;
  const [first, last] = [family?.drafts[0], family?.drafts.at(-1)];
  if (!first || !last) return false;
  const lacksInfinity = last.buckets?.every(({ le }) => le.value !== Infinity) === true;
  return lacksTotal(last, first) || (lacksInfinity && last.count === undefined);
}

function lacksTotal(draft: PointDraft, first: PointDraft): boolean {
  return (['sum', 'count'] as const).some((total) => draft[total] === undefined && first[total] !== undefined);
}
