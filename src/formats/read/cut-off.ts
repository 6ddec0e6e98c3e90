import type { FamilyDraft, FamilyBuilder } from './family-builder.js';

const UNFINISHED_COMMENT = /^#(?: (?:H|HE|HEL|HELP|HELP .*|T|TY|TYP|TYPE|E|EO)?)?$/;
const OPENMETRICS_ONLY =
  /# TYPE (\S+) (?:(?:unknown|info|stateset|gaugehistogram)\r?$|counter\r?\n(?:# (?:HELP|UNIT) .*\r?\n){0,2}\1_total[{ ])/m;
const TEXT_ONLY = /^# TYPE (?:\S+ untyped|\S+_total counter)\r?$|\n\r?\n[^\r\n]/m;

/** Whether a page with no `# EOF` is written as only OpenMetrics is, and so has lost its end. */
export function looksLikeOpenMetrics(page: string, hasExemplars: boolean): boolean {
  return (hasExemplars || OPENMETRICS_ONLY.test(page)) && !TEXT_ONLY.test(page);
}

/**
 * Whether a text page that lacks its final newline stops where no writer would: in a comment that begins a family,
 * or part of the way through a histogram or summary. `family` is that of the last line, if it is a sample.
 */
export function stopsShort(lastLine: string, family: FamilyBuilder | undefined): boolean {
  if (UNFINISHED_COMMENT.test(lastLine)) return true;
  const [first, last] = [family?.drafts[0], family?.drafts.at(-1)];
  if (!first || !last) return false;
  const lacksInfinity = last.buckets?.every(({ le }) => le.value !== Infinity) === true;
  return lacksTotal(last, first) || (lacksInfinity && last.count === undefined);
}

function lacksTotal(draft: FamilyDraft, model: FamilyDraft): boolean {
  return (['sum', 'count'] as const).some((total) => draft[total] === undefined && model[total] !== undefined);
}
