import type {
  Bound,
  Bucket,
  Declaration,
  MetricFamily,
  MetricType,
  NativeBuckets,
  Quantile,
} from '../../model/family.js';
import type { Labels } from '../../model/labels.js';
import { canonicalBoundText } from '../../model/numbers.js';
import { createdName, samplesOf } from '../../model/samples.js';
import type { Exposition } from './exposition.js';
import type { SeriesRole } from './version-diff.js';

/** What one row is stored as: one series, a classic histogram, a summary or a native histogram. */
export type FamilyLayout = 'plain' | 'buckets' | 'quantiles' | 'native';

/** A point of any type. The model's points fit as they are, so a large exposition is never copied. */
export interface StoredRow {
  readonly labels: Labels;
  readonly value?: number;
  readonly buckets?: readonly Bucket[];
  readonly quantiles?: readonly Quantile[];
  readonly sum?: number;
  readonly count?: number;
  readonly native?: NativeBuckets;
  readonly createdSeconds?: number;
}

/** A family reduced to what reaches storage, so that families can be compared across formats and types. */
export interface StoredFamily {
  readonly name: string;
  /** As served: `unknown` for a histogram whose exposition has no TYPE lines. */
  readonly type: MetricType;
  readonly layout: FamilyLayout;
  readonly help: string;
  readonly unit?: string;
  readonly declared?: Declaration;
  readonly rows: readonly StoredRow[];
  readonly exposition: Exposition;
  /** Its totals are `_gsum` and `_gcount`, as a gauge histogram's are in the text formats. */
  readonly gaugeTotals?: boolean;
  /** It holds another family's created times. */
  readonly created?: boolean;
}

export type Major = '2' | '3';

/** An exposition's families, with `_created` series as separate families, which is how Prometheus stores them. */
export function storedFamilies(exposition: Exposition): StoredFamily[] {
  const createdNames = new Set(exposition.families.filter(({ type }) => type !== 'gauge').map(createdName));
  return exposition.families.flatMap((family) => {
    const stored = storedFamily(family, exposition);
    // The text format serves created times as a gauge.
    if (createdNames.has(family.name) && mayHoldTimes(stored)) return [{ ...stored, created: true }];
    const rows = exposition.format === 'protobuf' ? [] : createdRows(stored);
    if (rows.length === 0) return [stored];
    return [
      stored,
      { name: createdName(family), type: 'gauge', layout: 'plain', help: '', rows, exposition, created: true },
    ];
  });
}

function storedFamily(family: MetricFamily, exposition: Exposition): StoredFamily {
  const { name, type, help, unit, declared } = family;
  const stored = { name, type, help, unit, declared, exposition, rows: family.points };
  switch (family.type) {
    case 'histogram':
    case 'gaugehistogram': {
      // A family's first point decides for all.
      const binary = exposition.format === 'protobuf';
      const native = binary && family.points[0]?.native !== undefined;
      return { ...stored, layout: native ? 'native' : 'buckets', gaugeTotals: type === 'gaugehistogram' && !binary };
    }
    case 'summary':
      return { ...stored, layout: 'quantiles' };
    case 'stateset':
      return {
        ...stored,
        layout: 'plain',
        rows: [...samplesOf(family)],
        declared: declared && { labelNames: [...declared.labelNames, name] },
      };
    default:
      return { ...stored, layout: 'plain' };
  }
}

/** A gauge such as `users_created` holds timestamps only if its values are later than the year 2001. */
function mayHoldTimes({ type, exposition, rows }: StoredFamily): boolean {
  return type === 'gauge' && (exposition.valueless === true || rows.every(({ value = 0 }) => value > 1e9));
}

function createdRows({ rows }: StoredFamily): StoredRow[] {
  return rows
    .filter((row) => row.createdSeconds !== undefined)
    .map(({ labels, createdSeconds }) => ({ labels, value: createdSeconds }));
}

/** The family's series names. An idle family has all that its type allows. */
export function seriesNames(family: StoredFamily): Map<SeriesRole, string> {
  const { name, layout, rows } = family;
  if (layout === 'plain' || layout === 'native') return new Map([[layout === 'plain' ? 'value' : 'native', name]]);
  const names = new Map<SeriesRole, string>();
  const served = (test: (row: StoredRow) => boolean): boolean => rows.length === 0 || rows.some(test);
  if (layout === 'buckets') names.set('bucket', `${name}_bucket`);
  else if (served((row) => boundsIn(row).length > 0)) names.set('quantile', name);
  for (const total of ['sum', 'count'] as const) {
    if (served((row) => row[total] !== undefined)) names.set(total, `${name}_${family.gaugeTotals ? 'g' : ''}${total}`);
  }
  return names;
}

export function boundLabel({ layout }: StoredFamily): 'le' | 'quantile' | undefined {
  if (layout === 'buckets') return 'le';
  return layout === 'quantiles' ? 'quantile' : undefined;
}

export function boundsIn(row: StoredRow): readonly (Bucket | Quantile)[] {
  return row.buckets ?? row.quantiles ?? [];
}

export function boundAt(entry: Bucket | Quantile): Bound {
  return 'le' in entry ? entry.le : entry.quantile;
}

export function valueAt(entry: Bucket | Quantile): number {
  return 'le' in entry ? entry.count : entry.value;
}

/** Prometheus respells every bound that it reads from protobuf, and Prometheus 3 also those of typed text families. */
export function storedBoundText({ exposition, type }: StoredFamily, bound: Bound, major: Major): string {
  const respelled = exposition.format === 'protobuf' || (major === '3' && (type === 'histogram' || type === 'summary'));
  return respelled ? canonicalBoundText(bound.value) : bound.text;
}

/** One number that stands for a row: its value, or how many observations it has. */
export function amountOf(row: StoredRow): number {
  return row.value ?? row.count ?? row.buckets?.at(-1)?.count ?? row.sum ?? 1;
}
