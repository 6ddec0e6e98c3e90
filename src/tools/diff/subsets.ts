import { labelValue, type Labels } from '../../model/labels.js';
import { withoutLabels } from './label-sets.js';
import type { StoredFamily } from './stored-family.js';
import { unitNamed } from './units.js';
import type { Subset } from './version-diff.js';

export const ALL_SERIES: Subset = { labels: {}, except: [] };

export function hasLabels(labels: Labels, wanted: Labels): boolean {
  return Object.entries(wanted).every(([name, value]) => labelValue(labels, name) === value);
}

export function isInSubset(labels: Labels, subset: Subset): boolean {
  return hasLabels(labels, subset.labels) && !subset.except.some((other) => hasLabels(labels, other));
}

/** The subset as a family of its own, without the labels that select it. It can be compared like any other family. */
export function narrowed(family: StoredFamily, { labels = {}, except = [] }: Partial<Subset>): StoredFamily {
  const names = Object.keys(labels);
  if (names.length + except.length === 0) return family;
  const rows = family.rows.filter((row) => isInSubset(row.labels, { labels, except }));
  const { declared } = family;
  return {
    ...family,
    // A family that mixes units often names them in a label: `{resource="cpu", unit="core"}`.
    unit: family.unit || unitNamed(labelValue(rows[0]?.labels ?? {}, 'unit'))?.name,
    declared: declared && { ...declared, labelNames: declared.labelNames.filter((name) => !names.includes(name)) },
    rows: rows.map((row) => ({ ...row, labels: withoutLabels(row.labels, names) })),
  };
}
