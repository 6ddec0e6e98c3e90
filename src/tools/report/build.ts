import { subjectOf, type Change } from '../diff/change.js';
import type { DeclaredRename } from '../diff/exposition.js';
import type { QueryFault } from '../impact/dead/query-fault.js';
import type { Dashboard, QueryImpact, Mark, Query } from '../impact/query-impact.js';
import type { Position } from '../../model/errors.js';
import type { Gate } from './gate.js';
import { Gatekeeper } from './gatekeeper.js';
import { remediesByChange } from './remedies.js';
import type { ReportInput } from './report-input.js';
import type { DeadQuery, Notice, Report, ReportedChange, ReportedMark, ReportedQuery } from './report.js';

export type { ReportInput };

// The report's fields are a public API, so this file copies each one by name.

export function buildReport(input: ReportInput, gate: Gate, now = new Date()): Report {
  const { command = 'diff', judgements, files, audit, sources } = input;
  const keeper = new Gatekeeper(gate, input, now);
  const remedies = remediesByChange(input);
  const changes = input.changes.map((change, index): ReportedChange => ({
    ...change,
    ...keeper.decideChange(change),
    remedies: remedies[index] ?? [],
    ...declarationOfChange(change, input),
  }));
  const dashboards = [...new Set(judgements.flatMap(({ query }) => query.dashboard ?? []))];
  const indexes = new Map<Query | Dashboard, number>([
    ...judgements.map(({ query }, index) => [query, index] as const),
    ...dashboards.map((dashboard, index) => [dashboard, index] as const),
  ]);
  const queries = judgements.map((impact): ReportedQuery => {
    const causes = impact.causes.flatMap((index) => changes[index] ?? []);
    return { ...plainQuery(impact, indexes, input), ...keeper.decideQuery(impact, causes) };
  });
  const unresolved = sources?.after.unresolved?.map((each) => ({
    ...plainPosition(each),
    name: each.name,
    reason: each.reason,
  }));
  return {
    version: 1,
    command,
    ok: !changes.some(({ fails }) => fails) && !queries.some(({ fails }) => fails),
    failOn: keeper.failOn,
    old: input.old,
    new: input.new,
    changes,
    queries,
    dashboards: dashboards.map(plainDashboard),
    notices: [...keeper.notices(), ...input.unusedRenames.map(unusedRename)],
    ...(files && { files }),
    ...(unresolved && { unresolved }),
    ...(command === 'audit' && {
      unread: audit?.unread.map((metric) => ({ metric, ...declarationOf(metric, input) })),
    }),
  };
}

function plainQuery(
  { query, verdict, effect, message, causes, marks, chain, dependents, prometheus, incidental }: QueryImpact,
  indexes: ReadonlyMap<Query | Dashboard, number>,
  input: ReportInput,
): Omit<ReportedQuery, 'subject' | 'fails'> {
  const { kind, owner, expr, dashboard, panel, hidden } = query;
  const panelIndex = dashboard && panel ? dashboard.panels.indexOf(panel) : -1;
  const fault = input.audit?.dead.get(query);
  // An audit already fails on a dead query, so it need not warn about it too.
  const unguarded = fault && input.command === 'audit' ? undefined : input.audit?.unguarded.get(query);
  return {
    ...plainPosition(query),
    ...{ kind, owner, expr, verdict, effect, message, causes, dependents },
    marks: marks.map(plainMark),
    chain: chain.flatMap((rule) => indexes.get(rule) ?? []),
    ...(prometheus && { prometheus }),
    ...(dashboard && { dashboard: indexes.get(dashboard) }),
    ...(panelIndex >= 0 && { panel: panelIndex }),
    ...(fault && { dead: plainFault(fault, input) }),
    ...(unguarded && { unguarded }),
    ...(incidental && { incidental }),
    ...(hidden && { hidden }),
  };
}

function plainFault({ reason, confidence, message, nearest, metric, span }: QueryFault, input: ReportInput): DeadQuery {
  return {
    ...{ reason, confidence, message, start: span.start, end: span.end },
    ...(nearest !== undefined && { nearest }),
    ...(metric !== undefined && declarationOf(metric, input)),
  };
}

function declarationOf(metric: string, { sources }: ReportInput): { declaration?: Position } {
  const position = sources?.after.declarations?.get(metric);
  return position ? { declaration: plainPosition(position) } : {};
}

function declarationOfChange(
  { metric }: Change,
  { sources, changes }: ReportInput,
): Pick<ReportedChange, 'declaration'> {
  const declarations = sources?.after.declarations;
  const renamed = (): Change | undefined =>
    changes.find((other) => other.metric === metric && other.label === undefined && declarations?.has(other.to ?? ''));
  const current = declarations && (declarations.get(metric) ?? declarations.get(renamed()?.to ?? ''));
  const position = current ?? sources?.before.declarations?.get(metric);
  return position ? { declaration: { ...plainPosition(position), side: current ? 'new' : 'old' } } : {};
}

function plainPosition({ file, line, column }: Position): Position {
  return { file, line, column };
}

function plainMark({ span: { start, end }, note, template }: Mark): ReportedMark {
  return { start, end, note, ...(template && { template: template.source.text }) };
}

function plainDashboard({ title, file, panels }: Dashboard): Dashboard {
  return {
    title,
    file,
    panels: panels.map(({ title, type, grid: { x, y, w, h } }) => ({ title, type, grid: { x, y, w, h } })),
  };
}

function unusedRename({ metric = '', label, value, to }: DeclaredRename): Notice {
  const subject = subjectOf({ metric, label: value === undefined ? label : `${label}="${value}"` });
  return { id: 'rename-unused', message: `The declared rename of ${subject} to ${to} matches nothing.` };
}
