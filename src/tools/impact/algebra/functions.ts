import { ANY, type Call } from '../../queries/promql/syntax.js';
import { add, constant, type Fingerprint, fingerprintOf, mix, multiply } from './fingerprint.js';
import { isNativeHistogram, ofHistograms } from './histograms.js';
import { type LabelSets, TARGET } from './label-sets.js';
import { anyOf, butNot, NEVER, SURE } from './presence.js';
import { labelJoin, labelReplace } from './relabelling.js';
import type { ResultSeries, Value } from './series.js';
import {
  clashIn,
  digestOf,
  groupSeries,
  labelOf,
  mapDistinct,
  NATIVE_HISTOGRAM,
  OPEN,
  seriesOf,
  withValue,
} from './series.js';

/** The function of a sum is the sum of the function, so a split or a merge of series does not show in the total. */
export const LINEAR: ReadonlySet<string> = new Set([
  ...['rate', 'irate', 'increase', 'delta', 'idelta', 'deriv', 'predict_linear', 'deg', 'rad'],
  ...['sum_over_time', 'avg_over_time', 'last_over_time', 'first_over_time', 'histogram_count', 'histogram_sum'],
]);

/** These tell when a series was scraped, whatever its values. */
const OF_TIMES = /^(?:timestamp|(?:count|present|ts_of_first|ts_of_last)_over_time)$/;
const KEEPS_NAME = /^(?:last|first)_over_time$/;
const SCALARS = /^(?:time|pi|start|end|step|range)$/;

export interface Context {
  readonly sets: LabelSets;
  readonly targetLabels: ReadonlySet<string>;
}

export function call(expr: Call, args: readonly Value[], context: Context): Value {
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
      return listed(
        groupSeries(series, (one) => labelOf(one, strings[0] ?? '')),
        strings[0] ?? '',
        sets,
      );
    case 'label_names':
      return listed(byLabelName(series), 'label', sets);
    case 'histogram_quantile':
    case 'histogram_fraction':
      return ofHistograms(series, salt, sets);
    case 'histogram_quantiles':
      return labelReplace(ofHistograms(series, salt, sets).series, [strings[0] ?? '', ANY, '', ''], sets);
    case 'info':
      return {
        series: series.map((one) => ({
          ...one,
          value: multiply(one.value, mix(salt, digestOf(args[1]?.series ?? []))),
        })),
      };
    default:
      return name.startsWith('sort') ? { series } : eachSeries(name, series, salt);
  }
}

function eachSeries(name: string, series: readonly ResultSeries[], salt: Fingerprint): Value {
  const linear = LINEAR.has(name);
  const timesOnly = OF_TIMES.test(name);
  const valueOf = ({ value }: ResultSeries): Fingerprint =>
    linear ? multiply(value, salt) : timesOnly ? salt : mix(value, salt);
  if (KEEPS_NAME.test(name))
    return { series: series.map((one) => ({ ...one, value: valueOf(one), known: undefined })) };
  if (!name.startsWith('histogram_')) return mapDistinct(series, (one) => withValue(one, valueOf(one)));
  return mapDistinct(series.filter(isNativeHistogram), (one) => {
    return withValue({ ...one, flags: one.flags & ~NATIVE_HISTOGRAM }, valueOf(one));
  });
}

function absent({ args: [operand] }: Call, series: readonly ResultSeries[], { sets, targetLabels }: Context): Value {
  // Another service's series may be there or not.
  const presence = butNot(
    SURE,
    anyOf(series.map((one) => (one.flags & OPEN ? { presence: mix(one.value, one.presence) } : one))),
  );
  if (presence === NEVER) return { series: [] };
  const labels = (operand?.type === 'selector' ? operand.matchers : [])
    .filter(({ operator, label }) => operator === '=' && label.text !== '__name__')
    .map(({ label, value }) => [label.text, targetLabels.has(label.text) ? TARGET : value.text] as const);
  return { series: [seriesOf(sets.with(sets.empty, labels), 1, presence, 0, 1)] };
}

function scalarOf(series: readonly ResultSeries[], sets: LabelSets): Value {
  // Series that are there under the same condition are there together.
  const clash = clashIn('scalar', groupSeries(series, ({ presence }) => presence).values());
  const [only] = series;
  if (only?.presence === SURE && series.length === 1)
    return { series: [seriesOf(sets.empty, only.value, SURE, 0, only.known)], scalar: true };
  const value = series.reduce((sum, one) => add(sum, mix(one.value, one.presence)), 0);
  const result = only ? seriesOf(sets.empty, value) : seriesOf(sets.empty, constant(NaN), SURE, 0, NaN);
  return { series: [result], scalar: true, clash };
}

/** A variable's options, as one series each. */
function listed(options: ReadonlyMap<string, readonly ResultSeries[]>, label: string, sets: LabelSets): Value {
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
