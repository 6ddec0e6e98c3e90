import { PrombridgeError } from '../../model/errors.js';
import { groupBy } from '../../model/grouping.js';
import { compareText } from '../../model/names.js';
import { groupedAlike } from './families-by-name.js';
import { changeOf, type Change, type PrometheusVersion } from './change.js';
import { CHANGE_IDS, SEVERITIES } from './findings.js';
import { DeclaredRenames } from './declared-renames.js';
import { compareFamilies, type Comparison } from './families/compare.js';
import { unpairedLineage, pairedLineage } from './lineage.js';
import type { DiffOptions, Exposition } from './exposition.js';
import { versionDiffOf, type LineageEntry } from './entries.js';
import { resolveOverlaps } from './renames/overlaps.js';
import type { Alias } from './renames/pair.js';
import { pairFamilies } from './renames/pairing.js';
import type { StoredFamily } from './stored-family.js';
import { narrowed } from './subsets.js';
import type { Diff, Side, Subset } from './version-diff.js';

/**
 * Compares two expositions as Prometheus stores them. Order and empty labels make no difference. Sample values help
 * to match renamed metrics, and are compared only if `options.values` is set.
 */
export function diffExpositions(before: Exposition, after: Exposition, options: DiffOptions = {}): Diff {
  const versions: readonly PrometheusVersion[] = options.prometheus ? [options.prometheus] : ['2', '3'];
  const declared = new DeclaredRenames(options.renames);
  const settings = { versions, declared, tolerance: toleranceOf(before, after, options) };
  const { pairs, aliases, removed, added } = pairFamilies(...groupedAlike(before, after), declared);

  const changes = new Set<Change>();
  const entries: Record<Side, LineageEntry[]> = { before: [], after: [] };
  const comparisons = resolveOverlaps(pairs).map((pair) => ({ pair, comparison: compareFamilies(pair, settings) }));
  for (const { comparison } of comparisons) {
    const { bounds } = comparison;
    for (const change of [...comparison.changes, ...bounds.changes, ...bounds.respelled.values()]) changes.add(change);
  }
  for (const side of ['before', 'after'] as const) {
    const groups = groupBy(comparisons, ({ pair }) => [pair[side]]);
    for (const family of side === 'before' ? removed : added) groups.set(family, []);
    for (const [family, group] of groups) {
      const whole = group.filter(({ pair }) => !pair.selects?.[side]);
      const parts = group.filter(({ pair }) => pair.selects?.[side]);
      for (const { comparison } of [...whole, ...parts]) entries[side].push(pairedEntry(comparison, side));
      if (whole.length > 0) continue;
      const rest = { labels: {}, except: parts.map(({ pair }) => pair.subsets[side].labels) };
      if (parts.length > 0 && narrowed(family, rest).rows.length === 0) continue;
      const change = side === 'before' ? removal(family, rest) : addition(family, rest);
      changes.add(change);
      entries[side].push({ family, lineage: (_, name) => unpairedLineage(side, name, [change], rest) });
    }
  }
  const bySuccessor = groupBy(aliases.length > 0 ? comparisons : [], ({ pair }) => [pair.after]);
  for (const alias of aliases) {
    for (const { comparison } of bySuccessor.get(alias.of)?.slice(0, 1) ?? []) {
      const change = aliasing(comparison.before.name, alias);
      changes.add(change);
      entries.after.push(aliasEntry(alias, comparison, change));
    }
  }
  return {
    changes: [...changes].sort(byHarm),
    views: versions.map((version) => versionDiffOf(entries, version)),
    unusedRenames: declared.unused(),
  };
}

function toleranceOf(before: Exposition, after: Exposition, { values }: DiffOptions): number | undefined {
  if (!values) return undefined;
  if (before.valueless || after.valueless) {
    const reason = `the ${before.valueless ? 'old' : 'new'} source holds no sample values to compare. Use a saved exposition, a URL or a module.`;
    throw new PrombridgeError('PROMBRIDGE_NO_VALUES', reason);
  }
  const { tolerance = 0 } = values;
  if (tolerance >= 0) return tolerance;
  throw new PrombridgeError(
    'PROMBRIDGE_INVALID_OPTION',
    `the tolerance must be a number of 0 or more, not ${tolerance}.`,
  );
}

function pairedEntry(comparison: Comparison, side: Side): LineageEntry {
  return { family: comparison[side], lineage: (role, _, version) => pairedLineage(comparison, side, role, version) };
}

function aliasEntry({ family, of }: Alias, comparison: Comparison, change: Change): LineageEntry {
  const masked = comparison.after.rows !== of.rows;
  return {
    family: masked && family.layout === of.layout ? { ...family, rows: comparison.after.rows } : family,
    lineage(role, name, version) {
      const first = pairedLineage(comparison, 'after', role, version);
      if (first.before === undefined) return unpairedLineage('after', name, [change]);
      return { ...first, after: name, changes: [change, ...first.changes] };
    },
  };
}

function aliasing(metric: string, { family, of, confidence }: Alias): Change {
  const message = `${of.name} is now also served as ${family.name}. A query that reads both names counts twice.`;
  return changeOf('metric-aliased', { metric, to: family.name, confidence, message });
}

function removal({ name: metric, created }: StoredFamily, rest: Subset): Change {
  // Whether created times are stored depends on the format, and few queries read them.
  const severity = created ? 'warning' : 'breaking';
  const message = rest.except.length > 0 ? `The other series of ${metric} are gone.` : `${metric} is gone.`;
  return changeOf('metric-removed', { metric, severity, message });
}

function addition({ name: metric }: StoredFamily, rest: Subset): Change {
  const message = rest.except.length > 0 ? `${metric} also has series that no old metric had.` : `${metric} is new.`;
  return changeOf('metric-added', { metric, message });
}

function byHarm(a: Change, b: Change): number {
  return (
    SEVERITIES.indexOf(a.severity) - SEVERITIES.indexOf(b.severity) ||
    compareText(a.metric, b.metric) ||
    CHANGE_IDS.indexOf(a.id) - CHANGE_IDS.indexOf(b.id) ||
    compareText(a.label ?? '', b.label ?? '')
  );
}
