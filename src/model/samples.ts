import type { Exemplar, HistogramPoint, MetricFamily, MetricType, Point, SummaryPoint } from './family.js';
import type { Labels } from './labels.js';
import { withoutSuffix } from './names.js';

/** One line of an exposition. */
export interface Sample {
  readonly name: string;
  readonly labels: Labels;
  readonly value: number;
  readonly timestampMs?: number;
  readonly exemplar?: Exemplar;
}

interface Named {
  readonly type: MetricType;
  readonly name: string;
}

/** The name of the series that holds a family's created times. */
export function createdName({ type, name }: Named): string {
  return `${type === 'counter' ? withoutSuffix(name, '_total') : name}_created`;
}

/** The names that a family's samples can have, `_created` aside. */
export function sampleNames({ type, name }: Named): string[] {
  switch (type) {
    case 'histogram':
      return [`${name}_bucket`, `${name}_sum`, `${name}_count`];
    case 'gaugehistogram':
      return [`${name}_bucket`, `${name}_gsum`, `${name}_gcount`];
    case 'summary':
      return [name, `${name}_sum`, `${name}_count`];
    default:
      return [name];
  }
}

/** The label that a family adds to its points' own, if it adds one. */
export function reservedLabel({ type, name }: Named): string | undefined {
  if (type === 'histogram' || type === 'gaugehistogram') return 'le';
  if (type === 'summary') return 'quantile';
  return type === 'stateset' ? name : undefined;
}

/** A family's samples, as both text formats carry them. */
export function* samplesOf(family: MetricFamily): Generator<Sample> {
  const { name } = family;
  switch (family.type) {
    case 'counter':
      for (const point of family.points) {
        yield sample(name, point, point.value, point.labels, point.exemplar);
        if (point.createdSeconds !== undefined) yield sample(createdName(family), point, point.createdSeconds);
      }
      return;
    case 'gauge':
    case 'unknown':
      for (const point of family.points) yield sample(name, point, point.value);
      return;
    case 'info':
      for (const point of family.points) yield sample(name, point, 1);
      return;
    case 'stateset':
      for (const point of family.points) {
        for (const state of point.states) {
          yield sample(name, point, Number(state.enabled), { ...point.labels, [name]: state.name });
        }
      }
      return;
    case 'histogram':
    case 'gaugehistogram':
      for (const point of family.points) {
        for (const { le, count, exemplar } of point.buckets) {
          yield sample(`${name}_bucket`, point, count, { ...point.labels, le: le.text }, exemplar);
        }
        yield* totals(family, point);
      }
      return;
    case 'summary':
      for (const point of family.points) {
        for (const { quantile, value } of point.quantiles) {
          yield sample(name, point, value, { ...point.labels, quantile: quantile.text });
        }
        yield* totals(family, point);
      }
  }
}

function* totals(family: Named, point: HistogramPoint | SummaryPoint): Generator<Sample> {
  const gauge = family.type === 'gaugehistogram';
  if (point.sum !== undefined) yield sample(family.name + (gauge ? '_gsum' : '_sum'), point, point.sum);
  if (point.count !== undefined) yield sample(family.name + (gauge ? '_gcount' : '_count'), point, point.count);
  if (point.createdSeconds !== undefined && !gauge) yield sample(createdName(family), point, point.createdSeconds);
}

function sample(name: string, point: Point, value: number, labels = point.labels, exemplar?: Exemplar): Sample {
  const { timestampMs } = point;
  return { name, labels, value, ...(timestampMs !== undefined && { timestampMs }), ...(exemplar && { exemplar }) };
}
