import { Assembler } from '../../../formats/read/assembler.js';
import { pairsOf } from '../../../formats/read/label-pairs.js';
import type { MetricFamily, MetricType } from '../../../model/family.js';
import { labelValue, type Labels } from '../../../model/labels.js';
import { INFINITE_BOUND } from '../../../model/numbers.js';
import { EMPTY_NATIVE } from '../../snapshot/normalize.js';
import type { FamilyMetadata, ServerMetadata } from './metadata.js';

type NamedMetadata = FamilyMetadata & { readonly name: string };

/** Label sets by metric name. */
export type SeriesByName = ReadonlyMap<string, readonly Labels[]>;

/** Groups stored series into families. Every value is 1. Without metadata, only `le` and `quantile` show a type. */
export function familiesOf(series: SeriesByName, metadata: ServerMetadata): MetricFamily[] {
  const assembler = new Assembler(false);
  const native = new Set<string>();
  for (const name of series.keys()) {
    const family = familyOf(name, series, metadata);
    // Only a native histogram is stored under the family's own name.
    if (family?.name === name && family.type.endsWith('histogram')) native.add(name);
    else if (family) assembler.declare(family);
  }
  for (const [name, labelSets] of series) {
    for (const labels of labelSets) {
      assembler.add({ name, pairs: pairsOf(labels), value: 1, timestampMs: undefined, exemplar: undefined });
    }
  }
  return assembler.finish().map((family) => {
    if (family.type !== 'unknown' || !native.has(family.name)) return family;
    const buckets = [{ le: INFINITE_BOUND, count: 0 }];
    const points = family.points.map(({ labels }) => ({ labels, buckets, count: 0, sum: 0, native: EMPTY_NATIVE }));
    return { type: 'histogram', name: family.name, help: metadata.get(family.name)?.help ?? '', points };
  });
}

function familyOf(name: string, series: SeriesByName, metadata: ServerMetadata): NamedMetadata | undefined {
  const [, stem = name, suffix] = /^(.+)_(bucket|g?sum|g?count|total|info)$/s.exec(name) ?? [];
  const described = (key: string, as: string, ...types: MetricType[]): NamedMetadata | undefined => {
    const entry = metadata.get(key);
    return entry && types.includes(entry.type) ? { ...entry, name: as } : undefined;
  };
  const has = (label: string): boolean => series.get(name)?.some((labels) => labelValue(labels, label) !== '') === true;
  const shaped = (as: string, type: MetricType): NamedMetadata | undefined => ({
    name: as,
    type,
    help: '',
    unit: '',
  });

  const own = metadata.get(name);
  if (own) return { ...own, name };
  // OpenMetrics declares a counter and an info without the suffix.
  if (suffix === 'total' || suffix === 'info') return described(stem, name, suffix === 'total' ? 'counter' : 'info');
  const whole = suffix && described(stem, stem, 'histogram', 'gaugehistogram', 'summary');
  if (whole) return whole;
  if (suffix === 'bucket' && has('le')) return shaped(stem, 'histogram');
  return has('quantile') && series.has(`${name}_count`) ? shaped(name, 'summary') : undefined;
}
