import { subjectOf, type Change } from '../diff/change.js';
import type { DeclaredRename } from '../diff/exposition.js';
import type { Dashboard, QueryImpact, Mark, Query } from '../impact/query-impact.js';
import type { FilesRead } from '../queries/files-read.js';
import type { Gate } from './gate.js';
import { Gatekeeper } from './gatekeeper.js';
import { remediesFor } from './remedies.js';
import type { Notice, Report, ReportedChange, ReportedMark, ReportedQuery } from './report.js';

export interface ReportInput {
  readonly old: string;
  readonly new: string;
  readonly changes: readonly Change[];
  /** Empty only when no dashboards or rules were given. */
  readonly judgements: readonly QueryImpact[];
  readonly unusedRenames: readonly DeclaredRename[];
  readonly fixCommand: string;
  /** Absent when no dashboards or rules were given. */
  readonly files?: FilesRead;
}

export function buildReport(findings: ReportInput, gate: Gate, now = new Date()): Report {
  const { judgements, fixCommand } = findings;
  const keeper = new Gatekeeper(gate, judgements.length > 0, now);
  const harmful = harmfulChanges(findings);
  const rescaled = new Set(findings.changes.flatMap(({ id, metric }) => (id === 'unit-changed' ? metric : [])));
  const changes = findings.changes.map((change, index): ReportedChange => {
    const needsNone = judgements.length > 0 && !harmful.has(index) && change.id !== 'scrape-fails';
    const remedies = needsNone ? [] : remediesFor(change, { rescaled, ...(harmful.has(index) && { fixCommand }) });
    return { ...change, ...keeper.ruleOnChange(change), remedies };
  });
  const dashboards = [...new Set(judgements.flatMap(({ query }) => query.dashboard ?? []))];
  const indexes = new Map<Query | Dashboard, number>([
    ...judgements.map(({ query }, index) => [query, index] as const),
    ...dashboards.map((dashboard, index) => [dashboard, index] as const),
  ]);
  const queries = judgements.map((judgement): ReportedQuery => {
    const causes = judgement.causes.flatMap((index) => changes[index] ?? []);
    return { ...describe(judgement, indexes), ...keeper.ruleOnQuery(judgement, causes) };
  });
  return {
    version: 1,
    ok: !changes.some(({ fails }) => fails) && !queries.some(({ fails }) => fails),
    failOn: keeper.failOn,
    old: findings.old,
    new: findings.new,
    changes,
    queries,
    dashboards: dashboards.map(plainDashboard),
    notices: [...keeper.notices(), ...findings.unusedRenames.map(unusedRename)],
  };
}

/** A query that a metric's rename changes without breaking it has already moved to the new name, and needs no help. */
function harmfulChanges({ changes, judgements }: ReportInput): Set<number> {
  return new Set(
    judgements.flatMap(({ verdict, causes }) =>
      causes.filter(
        (index) => verdict === 'broken' || (verdict === 'changed' && changes[index]?.id !== 'metric-renamed'),
      ),
    ),
  );
}

function describe(
  { query, verdict, effect, message, causes, marks, chain, dependents, prometheus }: QueryImpact,
  indexes: ReadonlyMap<Query | Dashboard, number>,
): Omit<ReportedQuery, 'subject' | 'fails'> {
  const { file, line, column, kind, owner, expr, dashboard, panel } = query;
  const panelIndex = dashboard && panel ? dashboard.panels.indexOf(panel) : -1;
  return {
    ...{ file, line, column, kind, owner, expr, verdict, effect, message, causes, dependents },
    marks: marks.map(plainMark),
    chain: chain.flatMap((rule) => indexes.get(rule) ?? []),
    ...(prometheus && { prometheus }),
    ...(dashboard && { dashboard: indexes.get(dashboard) }),
    ...(panelIndex >= 0 && { panel: panelIndex }),
  };
}

// The report's fields are public for good, so each is copied by name.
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
