import { PrombridgeError } from '../../model/errors.js';
import { compareText } from '../../model/names.js';
import { catalogsOf } from './families-by-name.js';
import { changeOf, type Change, type PrometheusVersion } from './change.js';
import { CHANGE_IDS, SEVERITIES } from './findings.js';
import { DeclaredRenames } from './declared-renames.js';
import { majorsOf } from './families/bounds.js';
import { compareFamilies, type Comparison } from './families/compare.js';
import { loneLineage, pairedLineage } from './lineage.js';
import type { DiffOptions, Exposition } from './exposition.js';
import { pairFamilies, type Alias } from './renames/pairing.js';
import { seriesNames, type StoredFamily } from './stored-family.js';
import { storedExposition } from './stored-exposition.js';
import type { Diff, Lineage, SeriesRole, Side, VersionDiff } from './version-diff.js';

/** A family of one side, and the way to the lineage of each of its series names. */
interface Entry {
  readonly family: StoredFamily;
  lineage(role: SeriesRole, name: string, version: PrometheusVersion): Lineage;
}

/**
 * Compares two pages as Prometheus stores them. Order, empty labels and, unless `options.values` asks for them,
 * sample values make no difference.
 */
export function diffExpositions(before: Exposition, after: Exposition, options: DiffOptions = {}): Diff {
  const versions: readonly PrometheusVersion[] = options.prometheus ? [options.prometheus] : ['2', '3'];
  const declared = new DeclaredRenames(options.renames);
  const settings = { versions, declared, tolerance: toleranceOf(before, after, options) };
  const { pairs, aliases, removed, added } = pairFamilies(...catalogsOf(before, after), declared);

  const changes = new Set<Change>();
  const entries: Record<Side, Entry[]> = { before: [], after: [] };
  const bySuccessor = new Map<StoredFamily, Comparison>();
  for (const pair of pairs) {
    const comparison = compareFamilies(pair, settings);
    const { bounds } = comparison;
    for (const change of [...comparison.changes, ...bounds.changes, ...bounds.respelled.values()]) changes.add(change);
    entries.before.push(pairedEntry(comparison, 'before'));
    if (bySuccessor.has(pair.after)) continue;
    bySuccessor.set(pair.after, comparison);
    entries.after.push(pairedEntry(comparison, 'after'));
  }
  for (const alias of aliases) {
    const comparison = bySuccessor.get(alias.of);
    if (!comparison) continue;
    const change = aliasing(comparison.before.name, alias);
    changes.add(change);
    entries.after.push(aliasEntry(alias, comparison, change));
  }
  for (const [side, families] of [['before', removed] as const, ['after', added] as const]) {
    for (const family of families) {
      const change = side === 'before' ? removal(family) : addition(family);
      changes.add(change);
      entries[side].push({ family, lineage: (_, name) => loneLineage(side, name, [change]) });
    }
  }
  return {
    changes: [...changes].sort(byHarm),
    views: versions.map((version) => viewOf(entries, version)),
    unusedRenames: declared.unused(),
  };
}

function toleranceOf(before: Exposition, after: Exposition, { values }: DiffOptions): number | undefined {
  if (!values) return undefined;
  if (before.valueless || after.valueless) {
    const reason = `the ${before.valueless ? 'old' : 'new'} source holds no sample values to compare. Use a page, a URL or a module.`;
    throw new PrombridgeError('PROMBRIDGE_NO_VALUES', reason);
  }
  const { tolerance = 0 } = values;
  if (tolerance >= 0) return tolerance;
  throw new PrombridgeError(
    'PROMBRIDGE_INVALID_OPTION',
    `the tolerance must be a number of 0 or more, not ${tolerance}.`,
  );
}

function pairedEntry(comparison: Comparison, side: Side): Entry {
  return { family: comparison[side], lineage: (role, _, version) => pairedLineage(comparison, side, role, version) };
}

function aliasEntry({ family, of }: Alias, comparison: Comparison, change: Change): Entry {
  const masked = comparison.after.rows !== of.rows;
  return {
    family: masked && family.layout === of.layout ? { ...family, rows: comparison.after.rows } : family,
    lineage(role, name, version) {
      const first = pairedLineage(comparison, 'after', role, version);
      if (first.before === undefined) return loneLineage('after', name, [change]);
      return { ...first, after: name, changes: [change, ...first.changes] };
    },
  };
}

function aliasing(metric: string, { family, of, confidence }: Alias): Change {
  const message = `${of.name} is now also served as ${family.name}. A query that reads both names counts twice.`;
  return changeOf('metric-aliased', { metric, to: family.name, confidence, message });
}

function removal({ name: metric, created }: StoredFamily): Change {
  // Whether created times are stored depends on the format, and few queries read them.
  const severity = created ? 'warning' : 'breaking';
  return changeOf('metric-removed', { metric, severity, message: `${metric} is gone.` });
}

function addition({ name: metric }: StoredFamily): Change {
  return changeOf('metric-added', { metric, message: `${metric} is new.` });
}

function byHarm(a: Change, b: Change): number {
  return (
    SEVERITIES.indexOf(a.severity) - SEVERITIES.indexOf(b.severity) ||
    compareText(a.metric, b.metric) ||
    CHANGE_IDS.indexOf(a.id) - CHANGE_IDS.indexOf(b.id) ||
    compareText(a.label ?? '', b.label ?? '')
  );
}

function viewOf(entries: Record<Side, readonly Entry[]>, prometheus: PrometheusVersion): VersionDiff {
  const [oldMajor, newMajor] = majorsOf(prometheus);
  const families = (side: Side): StoredFamily[] => entries[side].map(({ family }) => family);
  const lineages = { before: lineageIndex(entries.before, prometheus), after: lineageIndex(entries.after, prometheus) };
  return {
    prometheus,
    before: storedExposition(families('before'), oldMajor),
    after: storedExposition(families('after'), newMajor),
    lineage: (side, name) => lineages[side].get(name)?.(),
  };
}

function lineageIndex(entries: readonly Entry[], version: PrometheusVersion): Map<string, () => Lineage> {
  const index = new Map<string, () => Lineage>();
  for (const entry of entries) {
    for (const [role, name] of seriesNames(entry.family)) {
      let lineage: Lineage | undefined;
      index.set(name, () => (lineage ??= entry.lineage(role, name, version)));
    }
  }
  return index;
}
