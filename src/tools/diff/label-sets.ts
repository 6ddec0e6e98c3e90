import { labelKey, labelValue, setLabel, type Labels } from '../../model/labels.js';

interface Labelled {
  readonly labels: Labels;
}

export function withoutLabels(labels: Labels, names: readonly string[]): Labels {
  const kept: Record<string, string> = {};
  for (const [name, value] of Object.entries(labels)) if (!names.includes(name)) setLabel(kept, name, value);
  return kept;
}

export function withoutEmpty(labels: Labels): Labels {
  if (!Object.values(labels).includes('')) return labels;
  return Object.fromEntries(Object.entries(labels).filter(([, value]) => value !== ''));
}

/** Keeps the first item of each label set, as Prometheus does. */
export function distinct<T extends Labelled>(items: readonly T[]): T[] {
  const seen = new Set<string>();
  return items.filter(({ labels }) => seen.size < seen.add(labelKey(labels)).size);
}

/** The same label sets in the same order. It allocates nothing, and is true for most families of a large exposition. */
export function sameSeriesInOrder(a: readonly Labelled[], b: readonly Labelled[]): boolean {
  return a.length === b.length && a.every(({ labels }, i) => sameLabels(labels, b[i]?.labels ?? {}));
}

function sameLabels(a: Labels, b: Labels): boolean {
  for (const name in a) if (a[name] !== b[name] && a[name] !== labelValue(b, name)) return false;
  for (const name in b) if (b[name] !== a[name] && b[name] !== labelValue(a, name)) return false;
  return true;
}
