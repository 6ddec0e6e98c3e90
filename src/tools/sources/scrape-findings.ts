import { changeOf, type Change, type PrometheusVersion } from '../diff/change.js';
import { count } from '../diff/phrases.js';
import type { ScrapeFault, Source } from './source.js';

/**
 * The finding for a NEW endpoint that Prometheus could not scrape, if it is one. A fault that only one version minds
 * is breaking on that version. When the user has not said which version runs it is a warning, unless the old
 * endpoint shows that the fault is new.
 */
export function scrapeFindings(before: Source, after: Source, prometheus?: PrometheusVersion): Change[] {
  const scraper = prometheus === undefined ? undefined : Number(prometheus.at(-1));
  const faults = (after.faults ?? []).filter((fault) => !scraper || (fault.prometheus ?? scraper) === scraper);
  const isNew = (fault: ScrapeFault): boolean =>
    before.faults?.every((old) => old.prometheus !== fault.prometheus) === true;
  const certain = faults.filter((fault) => scraper !== undefined || !fault.prometheus || isNew(fault));
  const [first, ...others] = certain.length > 0 ? certain : faults;
  if (!first) return [];
  const who = first.prometheus ? `Prometheus ${first.prometheus}` : 'Prometheus';
  const more = others.length > 0 ? ` (and ${count(others.length, 'more fault')})` : '';
  return [
    changeOf('scrape-fails', {
      severity: certain.length > 0 ? 'breaking' : 'warning',
      metric: 'up',
      ...(first.prometheus && !scraper && { prometheus: first.prometheus === 2 ? '2' : '3' }),
      message: `${who} cannot scrape ${after.name} and would lose every series: ${first.message}${more}.`,
    }),
  ];
}
