import type { Bucket, Quantile } from '../../model/family.js';
import { labelKey, labelValue, type Labels } from '../../model/labels.js';
import { withoutSuffix } from '../../model/names.js';
import { parseNumber } from '../../model/numbers.js';
import { withoutLabels } from './label-sets.js';
import type { Exposition } from './exposition.js';
import { storedFamilies, type FamilyLayout, type StoredRow, type StoredFamily } from './stored-family.js';

/** A page's families by name. */
export type FamiliesByName = ReadonlyMap<string, StoredFamily>;

/** Both pages, with the same series grouped into the same families whether or not TYPE lines say so. */
export function catalogsOf(before: Exposition, after: Exposition): [FamiliesByName, FamiliesByName] {
  const [old, next] = [byName(before), byName(after)];
  foldUntyped(old, next);
  foldUntyped(next, old);
  foldUntyped(old, next);
  assumeNative(old, next);
  assumeNative(next, old);
  return [old, next];
}

function byName(page: Exposition): Map<string, StoredFamily> {
  const families = new Map<string, StoredFamily>();
  // A histogram `x` and a gauge `x` store different series. The gauge, coming second, gets a key of its own.
  const plainLast = storedFamilies(page).sort((a, b) => Number(a.layout === 'plain') - Number(b.layout === 'plain'));
  for (const family of plainLast) {
    const clashes = (families.get(family.name)?.layout ?? family.layout) !== family.layout;
    const key = clashes ? `${family.name}\0${family.layout}` : family.name;
    const earlier = families.get(key);
    families.set(key, earlier ? { ...earlier, rows: earlier.rows.concat(family.rows) } : family);
  }
  return families;
}

/** Nothing shows whether an idle histogram is native, so it is taken to be what it is on the other page. */
function assumeNative(families: Map<string, StoredFamily>, other: FamiliesByName): void {
  for (const [key, family] of families) {
    const unseen = family.layout === 'buckets' && family.rows.length === 0 && family.page.format === 'protobuf';
    if (unseen && other.get(key)?.layout === 'native') families.set(key, { ...family, layout: 'native' });
  }
}

function foldUntyped(families: Map<string, StoredFamily>, other: FamiliesByName): void {
  for (const family of [...families.values()]) {
    if (family.layout !== 'plain' || families.get(family.name) !== family) continue;
    const histogram = withoutSuffix(family.name, '_bucket');
    const summary = withoutSuffix(family.name, '_count');
    if (histogram !== family.name && !families.has(histogram) && isBounded(family, 'le', other.get(histogram))) {
      fold(families, histogram, 'buckets', family);
    } else if (isBounded(family, 'quantile', undefined)) {
      fold(families, family.name, 'quantiles', family);
    } else if (!families.has(summary) && other.get(summary)?.layout === 'quantiles') {
      fold(families, summary, 'quantiles', { ...family, rows: [] });
    }
  }
}

function isBounded({ rows }: StoredFamily, label: string, counterpart: StoredFamily | undefined): boolean {
  if (rows.length === 0) return counterpart?.layout === 'buckets';
  return rows.every((row) => parseNumber(labelValue(row.labels, label)) !== undefined);
}

interface FoldedRow extends StoredRow {
  buckets?: Bucket[];
  quantiles?: Quantile[];
  sum?: number;
  count?: number;
}

/** Replaces `bounded` and the plain families of its totals with the one family that they make up. */
function fold(families: Map<string, StoredFamily>, name: string, layout: FamilyLayout, bounded: StoredFamily): void {
  const rows = new Map<string, FoldedRow>();
  const rowOf = (labels: Labels): FoldedRow => {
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
