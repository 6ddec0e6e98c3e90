import type { ExpositionFault } from '../../formats/read/index.js';
import { changeOf, type Change, type PrometheusVersion } from '../diff/change.js';
import { count } from '../diff/phrases.js';
import type { Source } from './source.js';

/**
 * The finding for a NEW endpoint that Prometheus could not scrape, if there is one. A fault that affects only one
 * version is breaking on that version. If the user has not said which version runs, it is a warning, unless the old
 * endpoint did not have it.
 */
export function scrapeFindings(before: Source, after: Source, prometheus?: PrometheusVersion): Change[] {
  const scraper = prometheus === undefined ? undefined : Number(prometheus.at(-1));
  const faults = (after.faults ?? []).filter((fault) => !scraper || (fault.only ?? scraper) === scraper);
  const isNew = (fault: ExpositionFault): boolean => before.faults?.every((old) => old.only !== fault.only) === true;
  const certain = faults.filter((fault) => scraper !== undefined || !fault.only || isNew(fault));
  const [first, ...others] = certain.length > 0 ? certain : faults;
  if (!first) return [];
  const who = first.only ? `Prometheus ${first.only}` : 'Prometheus';
  const more = others.length > 0 ? ` (and ${count(others.length, 'more fault')})` : '';
  return [
    changeOf('scrape-fails', {
      severity: certain.length > 0 ? 'breaking' : 'warning',
      metric: 'up',
      ...(first.only && !scraper && { prometheus: first.only === 2 ? '2' : '3' }),
      message: `${who} cannot scrape ${after.name} and would lose every series: ${faultText(first)}${more}.`,
    }),
  ];
}

/** A fault's message, after its line and column if it has them. */
export function faultText({ message, position }: ExpositionFault): string {
  return position ? `line ${position.line}, column ${position.column}: ${message}` : message;
}
