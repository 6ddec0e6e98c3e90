import { count, plural } from '../diff/phrases.js';
import { subjectOf } from '../diff/change.js';
import { FINDINGS, SEVERITIES } from '../diff/findings.js';
import { VERDICTS } from '../impact/query-impact.js';
import type { Cause } from './outline.js';
import type { Report, ReportedChange, ReportedQuery, GateResult } from './report.js';

export { count };

/** A change in a few words: `jobs → jobs_total`, `requests{code → status}`. */
export function titleOf(change: ReportedChange): string {
  const { id, metric, label, to } = change;
  if (id === 'scrape-fails') return 'The scrape fails';
  if (to === undefined) return subjectOf(change);
  if (id === 'label-renamed') return `${metric}{${label ?? ''} → ${to}}`;
  return id === 'metric-renamed' || id === 'metric-aliased' ? `${metric} → ${to}` : subjectOf(change);
}

/** Whether the title and the id say all that the message would. */
export function speaksForItself({ id, confidence }: ReportedChange): boolean {
  return FINDINGS[id].selfExplanatory === true && confidence !== 'likely';
}

/** The id, with how sure it is and where it holds, if that is worth saying. */
export function kindOf({ id, confidence, prometheus }: ReportedChange): string {
  return id + (confidence === 'likely' ? ' (likely)' : '') + onVersion(prometheus);
}

/** What follows a cause's title: `metric-renamed + unit-changed, breaks 2 queries`. */
export function summaryOf({ change, companions, queries }: Cause): string {
  const grave = companions.filter(({ severity }) => severity === 'breaking').map(({ id }) => id);
  return [[kindOf(change), ...new Set(grave)].join(' + '), harmOf(queries)].filter(Boolean).join(', ');
}

/** The sentences that a cause's title and summary leave unsaid. */
export function explanationOf({ change, companions }: Cause): string[] {
  return [
    ...(speaksForItself(change) ? [] : [change.message]),
    ...companions.map(({ message }) => `Also: ${message}`),
    ...(change.accepted ? [acceptanceOf(change.accepted)] : []),
  ];
}

/** `breaks 2 queries and changes 1`. Empty for no queries. */
function harmOf(queries: readonly ReportedQuery[]): string {
  const broken = queries.filter(({ verdict }) => verdict === 'broken');
  const changed = queries.length - broken.length;
  if (broken.length === 0) return changed === 0 ? '' : `changes ${count(changed, 'query')}`;
  return `breaks ${count(broken.length, 'query')}${changed > 0 ? ` and changes ${changed}` : ''}`;
}

/** `panel "Job rate"`, `alert JobsStalled`. */
export function ownerOf({ kind, owner }: Pick<ReportedQuery, 'kind' | 'owner'>): string {
  if (kind === 'panel' || kind === 'annotation') return owner === '' ? `untitled ${kind}` : `${kind} "${owner}"`;
  return `${kind === 'record' ? 'recording rule' : kind} ${owner}`;
}

/** `can no longer fire on Prometheus 3`. */
export function effectText({ effect, prometheus }: ReportedQuery): string {
  return (effect + onVersion(prometheus)).trim();
}

/** What else a reader should know about a harmed query, a sentence fragment each. */
export function asidesOf(query: ReportedQuery, { queries }: Report): string[] {
  const chain = query.chain.flatMap((index) => queries[index]?.owner ?? []);
  const { dependents } = query;
  const some = dependents.slice(0, 3).map((title) => `"${title}"`);
  return [
    ...(chain.length > 0 ? [`through recording ${plural(chain.length, 'rule')} ${chain.join(' ← ')}`] : []),
    ...(some.length > 0
      ? [`used by ${count(dependents.length, 'panel')}: ${some.join(', ')}${dependents.length > 3 ? ', …' : ''}`]
      : []),
    ...(query.accepted ? [acceptanceOf(query.accepted)] : []),
  ];
}

export function acceptanceOf({ reason, expires }: NonNullable<GateResult['accepted']>): string {
  return `accepted${expires ? ` until ${expires}` : ''}: ${reason}`;
}

/** The last line of a report: the verdicts, or with no queries the severities. */
export function totalsOf({ changes, queries }: Report): string {
  if (queries.length === 0 && changes.length === 0) return 'No changes';
  const verdicts = [...VERDICTS.filter((verdict) => verdict !== 'unknown'), 'unknown'];
  const totals =
    queries.length > 0
      ? verdicts.map((verdict) => `${queries.filter((query) => query.verdict === verdict).length} ${verdict}`)
      : SEVERITIES.map((severity) => `${changes.filter((change) => change.severity === severity).length} ${severity}`);
  const accepted = (queries.length > 0 ? queries : changes).filter((finding) => finding.accepted).length;
  return totals.join(', ') + (accepted > 0 ? ` (${accepted} accepted)` : '');
}

/** The outcome in a sentence, for a heading. */
export function headlineOf({ ok, changes, queries }: Report): string {
  if (changes.some(({ id, fails }) => id === 'scrape-fails' && fails))
    return 'Prometheus cannot scrape the new endpoint';
  const open = queries.filter(({ accepted }) => !accepted);
  const harm = harmOf(open.filter(({ verdict }) => verdict === 'broken' || verdict === 'changed'));
  if (harm !== '') return `This change ${harm}`;
  if (!ok)
    return `${count([...changes, ...queries].filter(({ fails }) => fails).length, 'finding')} at the failing level`;
  if (changes.length === 0) return 'Nothing changes';
  if ([...changes, ...queries].some(({ accepted }) => accepted)) return 'Nothing fails beyond what was accepted';
  return queries.length > 0 ? 'No query breaks' : `${count(changes.length, 'change')}, none at the failing level`;
}

function onVersion(prometheus: string | undefined): string {
  return prometheus ? ` on Prometheus ${prometheus.slice(-1)}` : '';
}

/** For the formats that list queries one by one: the changes behind a query and their remedies, a line each. */
export function causeLines(query: ReportedQuery, { changes }: Report): string[] {
  const causes = query.causes.flatMap((index) => changes[index] ?? []);
  const unsaid = causes.filter(({ message }) => !query.message.includes(message));
  return [...unsaid.map(({ message }) => message), ...new Set(causes.flatMap(remedyLines))];
}

export function remedyLines({ remedies }: ReportedChange): string[] {
  return remedies.map(({ goal, action }) => `${goal}: ${action}`);
}
