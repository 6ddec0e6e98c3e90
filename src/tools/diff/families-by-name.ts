import type { Bucket, Quantile } from '../../model/family.js';
import { labelKey, labelValue, type Labels } from '../../model/labels.js';
import { withoutSuffix } from '../../model/names.js';
import { parseNumber } from '../../model/numbers.js';
import { withoutLabels } from './label-sets.js';
import type { Exposition } from './exposition.js';
import { storedFamilies, type FamilyLayout, type StoredRow, type StoredFamily } from './stored-family.js';

/** An exposition's families by name. */
export type FamiliesByName = ReadonlyMap<string, StoredFamily>;

/** Both expositions, with the same series grouped into the same families whether or not TYPE lines say so. */
export function groupedAlike(before: Exposition, after: Exposition): [FamiliesByName, FamiliesByName] {
  const [old, next] = [byName(before), byName(after)];
  groupUntyped(old, next);
  groupUntyped(next, old);
  groupUntyped(old, next);
  assumeNative(old, next);
  assumeNative(next, old);
  return [old, next];
}

function byName(exposition: Exposition): Map<string, StoredFamily> {
  const families = new Map<string, StoredFamily>();
  // A histogram `x` and a gauge `x` store different series. The gauge is sorted last and gets a separate key.
  const plainLast = storedFamilies(exposition).sort(
    (a, b) => Number(a.layout === 'plain') - Number(b.layout === 'plain'),
  );
  for (const family of plainLast) {
    const clashes = (families.get(family.name)?.layout ?? family.layout) !== family.layout;
    const key = clashes ? `${family.name}\0${family.layout}` : family.name;
    const earlier = families.get(key);
    families.set(key, earlier ? { ...earlier, rows: earlier.rows.concat(family.rows) } : family);
  }
  return families;
}

/** An idle histogram does not show whether it is native, so assume that it is the same as on the other side. */
function assumeNative(families: Map<string, StoredFamily>, other: FamiliesByName): void {
  for (const [key, family] of families) {
    const unseen = family.layout === 'buckets' && family.rows.length === 0 && family.exposition.format === 'protobuf';
    if (unseen && other.get(key)?.layout === 'native') families.set(key, { ...family, layout: 'native' });
  }
}

function groupUntyped(families: Map<string, StoredFamily>, other: FamiliesByName): void {
  for (const family of [...families.values()]) {
    if (family.layout !== 'plain' || families.get(family.name) !== family) continue;
    const histogram = withoutSuffix(family.name, '_bucket');
    const summary = withoutSuffix(family.name, '_count');
    if (histogram !== family.name && !families.has(histogram) && isBounded(family, 'le', other.get(histogram))) {
      group(families, histogram, 'buckets', family);
    } else if (isBounded(family, 'quantile', undefined)) {
      group(families, family.name, 'quantiles', family);
    } else if (!families.has(summary) && other.get(summary)?.layout === 'quantiles') {
      group(families, summary, 'quantiles', { ...family, rows: [] });
    }
  }
}

function isBounded({ rows }: StoredFamily, label: string, counterpart: StoredFamily | undefined): boolean {
  if (rows.length === 0) return counterpart?.layout === 'buckets';
  return rows.every((row) => parseNumber(labelValue(row.labels, label)) !== undefined);
}

interface GroupedRow extends StoredRow {
  buckets?: Bucket[];
  quantiles?: Quantile[];
  sum?: number;
  count?: number;
}

/** Replaces `bounded` and the plain families of its totals with the one family that they make up. */
function group(families: Map<string, StoredFamily>, name: string, layout: FamilyLayout, bounded: StoredFamily): void {
  const rows = new Map<string, GroupedRow>();
  const rowOf = (labels: Labels): GroupedRow => {
    const key = labelKey(labels);
    const row = rows.get(key) ?? { labels };
    rows.set(key, row);
    return row;
  };
  const label = layout === 'buckets' ? 'le' : 'quantile';
  for (const { labels, value = 0 } of bounded.rows) {
    const text = labelValue(labels, label);
    const bound = { text, value: parseNumber(text) ?? NaN };
    const row = rowOf(withoutLabels(labels, [label]));
    if (layout === 'buckets') (row.buckets ??= []).push({ le: bound, count: value });
    else (row.quantiles ??= []).push({ quantile: bound, value });
  }
  const gaugeTotals = layout === 'buckets' && families.has(`${name}_gcount`);
  for (const total of ['sum', 'count'] as const) {
    const part = families.get(`${name}_${gaugeTotals ? 'g' : ''}${total}`);
    if (part?.layout !== 'plain') continue;
    for (const { labels, value } of part.rows) rowOf(labels)[total] ??= value;
    families.delete(part.name);
  }
  families.delete(bounded.name);
  const declared = bounded.declared && {
    ...bounded.declared,
    labelNames: bounded.declared.labelNames.filter((each) => each !== label),
  };
  families.set(name, { ...bounded, name, layout, gaugeTotals, declared, rows: [...rows.values()] });
}
