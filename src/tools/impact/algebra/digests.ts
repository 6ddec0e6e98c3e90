import { add, type Fingerprint, fingerprintOf, mix } from './fingerprint.js';
import { ALWAYS } from './presence.js';
import type { ResultSeries } from './series.js';

type Vector = readonly ResultSeries[];

/** Many queries share one result, so each summary of a vector is computed only once. */
function oncePerVector<T>(summarize: (series: Vector) => T): (series: Vector) => T {
  const summaries = new WeakMap<Vector, T>();
  return (series) => {
    const summary = summaries.get(series) ?? summarize(series);
    summaries.set(series, summary);
    return summary;
  };
}

function digest(series: Vector, contentOf: (series: ResultSeries) => Fingerprint): Fingerprint {
  let sum = 0;
  let name = '';
  let ofName = 0;
  for (const one of series) {
    if (one.name !== name) [name, ofName] = [one.name, one.name === '' ? 0 : fingerprintOf(one.name)];
    sum = add(sum, mix(mix(one.set.fingerprint, ofName), contentOf(one)));
  }
  return sum;
}

/** A hash of a vector that ignores the order of its series. */
export const digestOf = oncePerVector((series) => digest(series, ({ value, presence }) => mix(value, presence)));

const labelDigestOf = oncePerVector((series) => digest(series, () => 0));

/** Whether two vectors hold the same series with the same values, in any order. */
export function sameSeries(a: Vector, b: Vector): boolean {
  return a === b || (a.length === b.length && digestOf(a) === digestOf(b));
}

/** Whether two vectors hold the same series, whatever their values. */
export function sameLabelSets(a: Vector, b: Vector): boolean {
  return a.length === b.length && labelDigestOf(a) === labelDigestOf(b);
}

/** The labels that at least one of the series has, without `__name__`. */
export const resultLabelNames = oncePerVector((series): ReadonlySet<string> => {
  const names = new Set<string>();
  for (const { set } of series) for (const name in set.labels) names.add(name);
  return names;
});

export function hasLabel(series: Vector, label: string): boolean {
  return label === '__name__' ? series.some(({ name }) => name !== '') : resultLabelNames(series).has(label);
}

/** Whether the vector has a series that depends on no condition. */
export const isNeverEmpty = oncePerVector((series) => series.some(({ presence }) => presence === ALWAYS));

export const hasKnownValues = oncePerVector((series) => series.some(({ known }) => known !== undefined));
