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

/** Which series a row stands for: one, a classic histogram's, a summary's, or one native histogram. */
export type FamilyLayout = 'plain' | 'buckets' | 'quantiles' | 'native';

/** A point of any type. The model's points fit as they are, so a large page is never copied. */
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

/** A family reduced to what reaches storage, so that neither its format nor its type hides the series. */
export interface StoredFamily {
  readonly name: string;
  /** As served: `unknown` for a histogram whose page has no TYPE lines. */
  readonly type: MetricType;
  readonly layout: FamilyLayout;
  readonly help: string;
  readonly unit?: string;
  readonly declared?: Declaration;
  readonly rows: readonly StoredRow[];
  readonly page: Exposition;
  /** Its totals are `_gsum` and `_gcount`, as a gauge histogram's are in the text formats. */
  readonly gaugeTotals?: boolean;
  /** It holds another family's created times. */
  readonly created?: boolean;
}

export type Major = '2' | '3';

/** A page's families, with created times as the families of their own that Prometheus makes of them. */
export function storedFamilies(page: Exposition): StoredFamily[] {
  const createdNames = new Set(page.families.filter(({ type }) => type !== 'gauge').map(createdName));
  return page.families.flatMap((family) => {
    const stored = storedFamily(family, page);
    // The text format serves created times as a gauge.
    if (createdNames.has(family.name) && mayHoldTimes(stored)) return [{ ...stored, created: true }];
    const rows = page.format === 'protobuf' ? [] : createdRows(stored);
    if (rows.length === 0) return [stored];
    return [stored, { name: createdName(family), type: 'gauge', layout: 'plain', help: '', rows, page, created: true }];
  });
}

function storedFamily(family: MetricFamily, page: Exposition): StoredFamily {
  const { name, type, help, unit, declared } = family;
  const stored = { name, type, help, unit, declared, page, rows: family.points };
  switch (family.type) {
    case 'histogram':
    case 'gaugehistogram': {
      // A family's first point decides for all.
      const binary = page.format === 'protobuf';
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

/** A gauge `users_created` that holds less than the seconds from 1970 to 2001 is a count. */
function mayHoldTimes({ type, page, rows }: StoredFamily): boolean {
  return type === 'gauge' && (page.valueless === true || rows.every(({ value = 0 }) => value > 1e9));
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

/** Prometheus respells every bound that it reads from protobuf, and from version 3 on those of typed families too. */
export function storedBoundText({ page, type }: StoredFamily, bound: Bound, major: Major): string {
  const respelled = page.format === 'protobuf' || (major === '3' && (type === 'histogram' || type === 'summary'));
  return respelled ? canonicalBoundText(bound.value) : bound.text;
}

/** One number that stands for a row: its value, or how many observations it has. */
export function amountOf(row: StoredRow): number {
  return row.value ?? row.count ?? row.buckets?.at(-1)?.count ?? row.sum ?? 1;
}
