import { subjectOf } from '../diff/change.js';
import { FINDINGS } from '../diff/findings.js';
import { count, plural } from '../diff/phrases.js';
import { positionText, quote } from '../../model/errors.js';
import type { Labels } from '../../model/labels.js';
import type { QueryKind } from '../queries/query.js';
import { isShownAsDead, type Cause } from './outline.js';
import type { GateResult, Report, ReportedChange, ReportedQuery } from './report.js';

export { count };

/** A change in a few words: `jobs → jobs_total`, `requests{code → status}`. */
export function titleOf(change: ReportedChange): string {
  const { id, metric, label, to, labels, where } = change;
  if (id === 'scrape-fails') return 'The scrape fails';
  if (to === undefined || id === 'type-changed') return subjectOf(change);
  if (id === 'label-renamed') return `${metric}{${label ?? ''} → ${to}}`;
  const isMove = FINDINGS[id].affects === 'name' || (labels ?? where) !== undefined;
  return isMove ? `${selectorOf(metric, where)} → ${selectorOf(to, labels)}` : subjectOf(change);
}

function selectorOf(metric: string, labels: Labels = {}): string {
  const matchers = Object.entries(labels).map(([name, value]) => `${name}=${quote(value)}`);
  return matchers.length > 0 ? `${metric}{${matchers.join(', ')}}` : metric;
}

/** Whether the title and the id say all that the message would. */
export function isSelfExplanatory({ id, confidence }: ReportedChange): boolean {
  return FINDINGS[id].selfExplanatory === true && confidence !== 'likely';
}

/** The id, marked if the change is a guess or shows on one Prometheus version only. */
export function kindOf({ id, confidence, prometheus }: ReportedChange): string {
  return id + (confidence === 'likely' ? ' (likely)' : '') + onVersion(prometheus);
}

/** What follows a cause's title: `metric-renamed + unit-changed, breaks 2 queries`. */
export function summaryOf({ change, companions, queries }: Cause): string {
  const breaking = companions.filter(({ severity }) => severity === 'breaking').map(({ id }) => id);
  return [[kindOf(change), ...new Set(breaking)].join(' + '), harmOf(queries)].filter(Boolean).join(', ');
}

/** The lines that follow a cause's title and summary. */
export function explanationOf({ change, companions }: Cause): string[] {
  return [
    ...(isSelfExplanatory(change) ? [] : [change.message]),
    ...companions.map(({ message }) => `Also: ${message}`),
    ...declarationLines(change),
    ...(change.accepted ? [acceptanceOf(change.accepted)] : []),
  ];
}

export function declarationLines({ declaration }: ReportedChange): string[] {
  return declaration
    ? [`${declaration.side === 'old' ? 'Was declared' : 'Declared'} at ${positionText(declaration)}`]
    : [];
}

/** `breaks 2 queries and changes 1`. Empty for no queries. */
export function harmOf(queries: readonly ReportedQuery[]): string {
  const broken = queries.filter(({ verdict }) => verdict === 'broken');
  const changed = queries.length - broken.length;
  if (broken.length === 0) return changed === 0 ? '' : `changes ${count(changed, 'query')}`;
  return `breaks ${count(broken.length, 'query')}${changed > 0 ? ` and changes ${changed}` : ''}`;
}

const OWNERS: Readonly<Record<QueryKind, (owner: string) => string>> = {
  panel: (owner) => (owner ? `panel "${owner}"` : 'untitled panel'),
  annotation: (owner) => (owner ? `annotation "${owner}"` : 'untitled annotation'),
  variable: (owner) => `variable ${owner}`,
  alert: (owner) => `alert ${owner}`,
  record: (owner) => `recording rule ${owner}`,
  embedded: (owner) => (owner ? `query in "${owner}"` : 'query'),
  relabel: (owner) => (owner ? `keep or drop list "${owner}"` : 'keep or drop list'),
  mention: (owner) => (owner ? `"${owner}"` : 'the file'),
};

/** `panel "Job rate"`, `alert JobsStalled`. */
export function ownerOf({ kind, owner }: Pick<ReportedQuery, 'kind' | 'owner'>): string {
  return OWNERS[kind](owner);
}

/** `can no longer fire on Prometheus 3`. */
export function effectText({ effect, prometheus }: ReportedQuery): string {
  return (effect + onVersion(prometheus)).trim();
}

/** Whether a query's message must be printed, because neither a change nor a mark explains it. */
export function needsMessage(query: ReportedQuery): boolean {
  const { marks, causes, verdict } = query;
  return !isShownAsDead(query) && (marks.length === 0 || causes.length === 0 || verdict === 'unknown');
}

/** Further facts about a query, each a short phrase. Under a `cause`, that cause's acceptance is not repeated. */
export function notesOf(query: ReportedQuery, { queries }: Report, cause?: ReportedChange): string[] {
  const chain = query.chain.flatMap((index) => queries[index]?.owner ?? []);
  const { dependents } = query;
  const some = dependents.slice(0, 3).map((title) => `"${title}"`);
  return [
    ...(chain.length > 0 ? [`through recording ${plural(chain.length, 'rule')} ${chain.join(' ← ')}`] : []),
    ...(some.length > 0
      ? [`used by ${count(dependents.length, 'panel')}: ${some.join(', ')}${dependents.length > 3 ? ', …' : ''}`]
      : []),
    ...(query.hidden ? ['hidden in Grafana, so it does not fail the run'] : []),
    ...(query.accepted && query.accepted.reason !== cause?.accepted?.reason ? [acceptanceOf(query.accepted)] : []),
  ];
}

export function acceptanceOf({ reason, expires }: NonNullable<GateResult['accepted']>): string {
  return `accepted${expires ? ` until ${expires}` : ''}: ${reason}`;
}

function onVersion(prometheus: string | undefined): string {
  return prometheus ? ` on Prometheus ${prometheus.slice(-1)}` : '';
}

/** For the formats that list queries one by one: the changes behind a query and their remedies, a line each. */
export function causeLines(query: ReportedQuery, { changes }: Report): string[] {
  const causes = query.causes.flatMap((index) => changes[index] ?? []);
  const messages = causes.map(({ message }) => message).filter((message) => !query.message.includes(message));
  return [...messages, ...new Set(causes.flatMap(changeLines))];
}

/** Where the changed metric is declared, and what to do. */
export function changeLines(change: ReportedChange): string[] {
  return [...declarationLines(change), ...change.remedies.map(({ goal, action }) => `${goal}: ${action}`)];
}
