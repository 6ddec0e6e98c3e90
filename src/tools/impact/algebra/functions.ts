import { ANY, type Call } from '../../queries/promql/syntax.js';
import { digestOf } from './digests.js';
import { add, constant, type Fingerprint, fingerprintOf, mix, multiply } from './fingerprint.js';
import { isNativeHistogram, ofHistograms } from './histograms.js';
import { withInfoLabels } from './info.js';
import { type LabelSets, TARGET } from './label-sets.js';
import { anyOf, butNot, NEVER, ALWAYS } from './presence.js';
import { labelJoin, labelReplace } from './relabelling.js';
import type { ResultSeries, ExprValue } from './series.js';
import {
  collisionIn,
  groupSeries,
  labelOf,
  mapDistinct,
  NATIVE_HISTOGRAM,
  UNKNOWN_LABELS,
  seriesOf,
  withValue,
} from './series.js';

/** Functions with f(a + b) = f(a) + f(b). Splitting or merging series does not change the sum of their results. */
export const LINEAR: ReadonlySet<string> = new Set([
  ...['rate', 'irate', 'increase', 'delta', 'idelta', 'deriv', 'predict_linear', 'deg', 'rad'],
  ...['sum_over_time', 'avg_over_time', 'last_over_time', 'first_over_time', 'histogram_count', 'histogram_sum'],
]);

/** Functions that depend only on when a series was scraped, and not on its values. */
const DEPENDS_ON_TIMES = /^(?:timestamp|(?:count|present|ts_of_first|ts_of_last)_over_time)$/;
const KEEPS_NAME = /^(?:last|first)_over_time$/;
const SCALARS = /^(?:time|pi|start|end|step|range)$/;

export interface OperationContext {
  readonly sets: LabelSets;
  readonly targetLabels: ReadonlySet<string>;
}

export function call(expr: Call, args: readonly ExprValue[], context: OperationContext): ExprValue {
  const { name } = expr;
  const { sets } = context;
  const vector = args.find(({ scalar }) => !scalar);
  const series = vector?.series ?? [];
  const strings = expr.args.flatMap((arg) => (arg.type === 'string' ? [arg.value.text] : []));
  const salt = args.reduce((sum, arg) => (arg.scalar ? mix(sum, digestOf(arg.series)) : sum), fingerprintOf(name));
  if (name === 'vector') return { series: args[0]?.series ?? [] };
  if (!vector) return { series: [seriesOf(sets.empty, salt)], scalar: SCALARS.test(name) || name === 'scalar' };

  switch (name) {
    case 'absent':
    case 'absent_over_time':
      return absent(expr, series, context);
    case 'scalar':
      return scalarOf(series, sets);
    case 'label_replace':
      return labelReplace(series, strings, sets);
    case 'label_join':
      return labelJoin(series, strings, sets);
    case 'label_values':
      return optionSeries(
        groupSeries(series, (one) => labelOf(one, strings[0] ?? '')),
        strings[0] ?? '',
        sets,
      );
    case 'label_names':
      return optionSeries(byLabelName(series), 'label', sets);
    case 'histogram_quantile':
      return ofHistograms(series, 'quantile', salt, sets);
    case 'histogram_fraction':
      return ofHistograms(series, 'fraction', salt, sets);
    case 'histogram_quantiles':
      return labelReplace(ofHistograms(series, 'quantile', salt, sets).series, [strings[0] ?? '', ANY, '', ''], sets);
    case 'info':
      return { series: withInfoLabels(expr, series, args[1]?.series ?? [], sets) };
    default:
      return name.startsWith('sort') ? { series } : eachSeries(name, series, salt);
  }
}

function eachSeries(name: string, series: readonly ResultSeries[], salt: Fingerprint): ExprValue {
  const linear = LINEAR.has(name);
  const timesOnly = DEPENDS_ON_TIMES.test(name);
  const valueOf = ({ value }: ResultSeries): Fingerprint =>
    linear ? multiply(value, salt) : timesOnly ? salt : mix(value, salt);
  if (KEEPS_NAME.test(name))
    return { series: series.map((one) => ({ ...one, value: valueOf(one), known: undefined })) };
  if (!name.startsWith('histogram_')) return mapDistinct(series, (one) => withValue(one, valueOf(one)));
  return mapDistinct(series.filter(isNativeHistogram), (one) => {
    return withValue({ ...one, flags: one.flags & ~NATIVE_HISTOGRAM }, valueOf(one));
  });
}

function absent(
  { args: [operand] }: Call,
  series: readonly ResultSeries[],
  { sets, targetLabels }: OperationContext,
): ExprValue {
  // Another service's series may be present or absent.
  const presence = butNot(
    ALWAYS,
    anyOf(series.map((one) => (one.flags & UNKNOWN_LABELS ? { presence: mix(one.value, one.presence) } : one))),
  );
  if (presence === NEVER) return { series: [] };
  const labels = (operand?.type === 'selector' ? operand.matchers : [])
    .filter(({ operator, label }) => operator === '=' && label.text !== '__name__')
    .map(({ label, value }) => [label.text, targetLabels.has(label.text) ? TARGET : value.text] as const);
  return { series: [seriesOf(sets.with(sets.empty, labels), 1, presence, 0, 1)] };
}

function scalarOf(series: readonly ResultSeries[], sets: LabelSets): ExprValue {
  // Series with the same presence are always present together, which makes `scalar` return NaN.
  const collision = collisionIn('scalar', groupSeries(series, ({ presence }) => presence).values());
  const [only] = series;
  if (only?.presence === ALWAYS && series.length === 1)
    return { series: [seriesOf(sets.empty, only.value, ALWAYS, 0, only.known)], scalar: true };
  const value = series.reduce((sum, one) => add(sum, mix(one.value, one.presence)), 0);
  const result = only ? seriesOf(sets.empty, value) : seriesOf(sets.empty, constant(NaN), ALWAYS, 0, NaN);
  return { series: [result], scalar: true, collision };
}

/** Turns the options of a dashboard variable into one series each. */
function optionSeries(
  options: ReadonlyMap<string, readonly ResultSeries[]>,
  label: string,
  sets: LabelSets,
): ExprValue {
  return {
    series: Array.from(options, ([text, members]) =>
      seriesOf(sets.with(sets.empty, [[label, text]]), 1, anyOf(members)),
    ),
  };
}

function byLabelName(series: readonly ResultSeries[]): Map<string, ResultSeries[]> {
  const names = new Set(series.flatMap(({ set }) => Object.keys(set.labels)));
  return new Map(Array.from(names, (name) => [name, series.filter((one) => labelOf(one, name) !== '')]));
}
