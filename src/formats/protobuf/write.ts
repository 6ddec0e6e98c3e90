/// <reference lib="es2024.string" />
import type {
  Exemplar,
  HistogramPoint,
  MetricFamily,
  NativeBucket,
  NativeBuckets,
  Point,
  SummaryPoint,
} from '../../model/family.js';
import type { Labels } from '../../model/labels.js';
import { POINTS_PER_STEP, type Steps } from '../../model/steps.js';
import { MESSAGE_TYPES } from '../objects/types.js';
import { io } from './generated/metrics.js';

import wire = io.prometheus.client;

/** Writes length-delimited families in the order given. An info or a state set becomes a gauge with the same series. */
export function* writeProtobuf(families: readonly MetricFamily[]): Steps<Uint8Array> {
  const writer = wire.MetricFamily.encode({});
  for (const family of families) {
    const { name, help, unit, points } = family;
    const type = MESSAGE_TYPES.indexOf(family.type === 'info' || family.type === 'stateset' ? 'gauge' : family.type);
    const metricsOf = metricMaker(family);
    wire.MetricFamily.encode(
      { name: wellFormed(name), help: wellFormed(help) || undefined, type, unit: wellFormed(unit) },
      writer.fork(),
    );
    // Messages that follow each other read as one, so a large family can be written in pieces.
    for (let start = 0; start < points.length; start += POINTS_PER_STEP) {
      wire.MetricFamily.encode({ metric: metricsOf(start, start + POINTS_PER_STEP) }, writer);
      yield;
    }
    writer.ldelim();
  }
  return writer.finish();
}

function metricMaker(family: MetricFamily): (start: number, end: number) => wire.Metric.$Shape[] {
  const each =
    <P>(points: readonly P[], make: (point: P) => wire.Metric.$Shape) =>
    (start: number, end: number) =>
      points.slice(start, end).map(make);

  switch (family.type) {
    case 'gauge':
      return each(family.points, (point) => metric(point, 'gauge', { value: point.value }));
    case 'unknown':
      return each(family.points, (point) => metric(point, 'untyped', { value: point.value }));
    case 'info':
      return each(family.points, (point) => metric(point, 'gauge', { value: 1 }));
    case 'counter':
      return each(family.points, (point) =>
        metric(point, 'counter', {
          value: point.value,
          exemplar: point.exemplar && exemplar(point.exemplar),
          createdTimestamp: created(point),
        }),
      );
    case 'stateset':
      return (start, end) =>
        family.points
          .slice(start, end)
          .flatMap(({ labels, states, timestampMs }) =>
            states.map(({ name, enabled }) =>
              metric({ labels: { ...labels, [family.name]: name }, timestampMs }, 'gauge', { value: Number(enabled) }),
            ),
          );
    case 'summary':
      return each(family.points, (point) => metric(point, 'summary', summary(point)));
    case 'histogram':
    case 'gaugehistogram': {
      // Prometheus reads a whole family as its first metric is, so one classic point makes all of them classic.
      const native = family.points.every((point) => point.native);
      return each(family.points, (point) => metric(point, 'histogram', histogram(point, native)));
    }
  }
}

function metric<Field extends keyof wire.Metric.$Shape>(
  point: Point,
  field: Field,
  value: wire.Metric.$Shape[Field],
): wire.Metric.$Shape {
  const message: wire.Metric.$Shape = { label: labelPairs(point.labels), timestampMs: point.timestampMs };
  message[field] = value;
  return message;
}

function labelPairs(labels: Labels): wire.LabelPair.$Shape[] {
  return Object.keys(labels)
    .sort()
    .map((name) => ({ name: wellFormed(name), value: wellFormed(labels[name]) }));
}

/** protobufjs writes half a surrogate pair, as `slice` can leave one, in bytes that are not UTF-8 and fail the scrape. */
function wellFormed(text: string | undefined): string | undefined {
  return text?.toWellFormed();
}

function summary(point: SummaryPoint): wire.Summary.$Shape {
  return {
    sampleCount: point.count === undefined ? undefined : whole(point.count),
    sampleSum: point.sum,
    quantile: point.quantiles.map(({ quantile, value }) => ({ quantile: quantile.value, value })),
    createdTimestamp: created(point),
  };
}

function histogram(point: HistogramPoint, native: boolean): wire.Histogram.$Shape {
  // Prometheus stores a count whether or not one is sent.
  const count = point.count ?? point.buckets.at(-1)?.count ?? 0;
  const classic: wire.Histogram.$Shape = {
    sampleCount: whole(count),
    sampleCountFloat: fractional(count),
    sampleSum: point.sum,
    bucket: point.buckets.map((bucket) => ({
      cumulativeCount: whole(bucket.count),
      cumulativeCountFloat: fractional(bucket.count),
      upperBound: bucket.le.value,
      exemplar: bucket.exemplar && exemplar(bucket.exemplar),
    })),
    createdTimestamp: created(point),
  };
  return native && point.native ? { ...classic, ...nativePart(point.native, count) } : classic;
}

function nativePart(native: NativeBuckets, count: number): wire.Histogram.$Shape {
  const { schema, zeroThreshold, zeroCount, positive, negative } = native;
  const shared = {
    schema,
    zeroThreshold,
    // With no buckets and no zero bucket, an empty span is all that marks a histogram as native.
    positiveSpan: positive.length + negative.length === 0 ? [{ offset: 0, length: 0 }] : spans(positive),
    negativeSpan: spans(negative),
    exemplars: native.exemplars?.map(exemplar),
  };
  const [positiveCount, negativeCount] = [positive.map(({ count }) => count), negative.map(({ count }) => count)];
  if ([count, zeroCount, ...positiveCount, ...negativeCount].every(Number.isSafeInteger)) {
    return { ...shared, zeroCount, positiveDelta: deltas(positiveCount), negativeDelta: deltas(negativeCount) };
  }
  return { ...shared, sampleCountFloat: count, zeroCountFloat: zeroCount, positiveCount, negativeCount };
}

function spans(buckets: readonly NativeBucket[]): wire.BucketSpan.$Shape[] {
  const runs: { offset: number; length: number }[] = [];
  let next = 0;
  for (const { index } of buckets) {
    const run = runs.at(-1);
    if (run && index === next) run.length++;
    else runs.push({ offset: index - next, length: 1 });
    next = index + 1;
  }
  return runs;
}

function deltas(counts: readonly number[]): number[] {
  return counts.map((count, index) => count - (counts[index - 1] ?? 0));
}

function whole(count: number): number {
  return count > 0 && count < 2 ** 64 ? Math.round(count) : 0;
}

function fractional(count: number): number | undefined {
  return whole(count) === count ? undefined : count;
}

function exemplar({ labels, value, timestampMs }: Exemplar): wire.Exemplar.$Shape {
  return {
    label: labelPairs(labels),
    value,
    timestamp: timestampMs === undefined ? undefined : time(timestampMs, 1000),
  };
}

function created({ createdSeconds }: { readonly createdSeconds?: number }): wire.Timestamp.$Shape | undefined {
  return createdSeconds === undefined ? undefined : time(createdSeconds, 1);
}

function time(amount: number, perSecond: number): wire.Timestamp.$Shape {
  const seconds = Math.floor(amount / perSecond);
  return { seconds, nanos: Math.min(Math.round(((amount - seconds * perSecond) / perSecond) * 1e9), 1e9 - 1) };
}
