import type { HistogramPoint, MetricFamily, Point, SummaryPoint } from '../../model/family.js';
import { escapeQuoted, labelText } from '../../model/labels.js';
import { isLegacyLabelName } from '../../model/names.js';
import { createdName } from '../../model/samples.js';
import { POINTS_PER_STEP, type Steps } from '../../model/steps.js';
import { LineWriter, SampleName } from './lines.js';
import { ExpositionBuffer } from './exposition-buffer.js';
import { openMetricsSections, type Section, textSections } from './sections.js';

/** Writes families in the order given. Names outside the legacy character set are quoted. */
export function* writeExposition(
  families: readonly MetricFamily[],
  format: 'text' | 'openmetrics',
  spare?: ArrayBufferLike,
): Steps<Uint8Array> {
  const openMetrics = format === 'openmetrics';
  const buffer = new ExpositionBuffer(
    families.reduce((size, family) => size + estimateSize(family), 64),
    spare,
  );
  const lines = new LineWriter(buffer, openMetrics);
  for (const section of openMetrics ? openMetricsSections(families) : textSections(families)) {
    lines.metadata(section);
    yield* writeSamples(lines, section);
  }
  if (openMetrics) buffer.text('# EOF\n');
  return buffer.finish();
}

function writeSamples(lines: LineWriter, { family, rich }: Section): Steps<void> {
  const name = new SampleName(family.name);
  switch (family.type) {
    case 'gauge':
    case 'unknown':
      return each(family.points, (point) => lines.sample(name, labelText(point.labels), point, point.value));
    case 'info':
      return each(family.points, (point) => lines.sample(name, labelText(point.labels), point, 1));
    case 'counter': {
      const created = new SampleName(createdName(family));
      return each(family.points, (point) => {
        const labels = labelText(point.labels);
        lines.sample(name, labels, point, point.value, rich ? point.exemplar : undefined);
        if (rich && point.createdSeconds !== undefined) lines.sample(created, labels, point, point.createdSeconds);
      });
    }
    case 'stateset': {
      const label = `${isLegacyLabelName(family.name) ? family.name : `"${escapeQuoted(family.name)}"`}="`;
      return each(family.points, ({ labels, states, timestampMs }) => {
        if (states.length > 0) lines.startRun(name, labelText(labels), label);
        for (const state of states) lines.runLine(escapeQuoted(state.name), timestampMs, Number(state.enabled));
      });
    }
    case 'summary': {
      const writeTotals = totalsWriter(lines, family, rich);
      return each(family.points, (point) => {
        const labels = labelText(point.labels);
        if (point.quantiles.length > 0) lines.startRun(name, labels, 'quantile="');
        for (const { quantile, value } of point.quantiles) lines.runLine(quantile.text, point.timestampMs, value);
        writeTotals(labels, point);
      });
    }
    case 'histogram':
    case 'gaugehistogram': {
      const bucketName = new SampleName(`${family.name}_bucket`);
      const writeTotals = totalsWriter(lines, family, rich);
      return each(family.points, (point) => {
        const { buckets, timestampMs } = point;
        const labels = labelText(point.labels);
        if (buckets.length > 0) lines.startRun(bucketName, labels, 'le="');
        for (const bucket of buckets) {
          lines.runLine(bucket.le.text, timestampMs, bucket.count, rich ? bucket.exemplar : undefined);
        }
        writeTotals(labels, point);
      });
    }
  }
}

function totalsWriter(
  lines: LineWriter,
  family: MetricFamily,
  rich: boolean,
): (labels: string, point: HistogramPoint | SummaryPoint) => void {
  const gauge = family.type === 'gaugehistogram';
  const sum = new SampleName(family.name + (gauge ? '_gsum' : '_sum'));
  const count = new SampleName(family.name + (gauge ? '_gcount' : '_count'));
  const created = rich && !gauge ? new SampleName(createdName(family)) : undefined;
  return (labels, point) => {
    if (point.sum !== undefined) lines.sample(sum, labels, point, point.sum);
    if (point.count !== undefined) lines.sample(count, labels, point, point.count);
    if (created && point.createdSeconds !== undefined) lines.sample(created, labels, point, point.createdSeconds);
  };
}

function* each<P extends Point>(points: readonly P[], write: (point: P) => void): Steps<void> {
  for (let start = 0; start < points.length; start += POINTS_PER_STEP) {
    points.slice(start, start + POINTS_PER_STEP).forEach(write);
    yield;
  }
}

/** A high estimate from one point, so that the buffer seldom has to grow. Untouched memory costs nothing. */
function estimateSize({ name, help, points }: MetricFamily): number {
  const metadata = 3 * name.length + help.length + 48;
  const point = points[points.length >> 1];
  if (!point) return metadata;
  const lines = 'buckets' in point ? point.buckets.length + 2 : 'quantiles' in point ? point.quantiles.length + 2 : 1;
  return metadata + points.length * lines * (name.length + Math.min(labelText(point.labels).length, 256) + 36);
}
