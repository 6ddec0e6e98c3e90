import { type Problem, quote } from '../../../model/errors.js';
import type { MetricFamily } from '../../../model/family.js';
import { labelValue } from '../../../model/labels.js';
import { isLegacyLabelName, isLegacyMetricName } from '../../../model/names.js';
import { reservedLabel } from '../../../model/samples.js';
import { invalidPush } from './address.js';

type GroupLabels = readonly [string, string][];

/** The gateway would write such a label twice on a line, and Prometheus would then fail its scrape of every job. */
export function checkReservedLabels(families: readonly MetricFamily[], group: GroupLabels): void {
  for (const family of families) {
    const label = reservedLabel(family);
    if (family.points.length === 0 || !group.some(([name]) => name === label)) continue;
    throw invalidPush(
      `the grouping label ${quote(label ?? '')} is also a label of ${family.type} ${quote(family.name)}. Rename the grouping label.`,
    );
  }
}

/** The gateway silently overwrites a series' own label with the group's. */
export function* overwrittenLabels(families: readonly MetricFamily[], group: GroupLabels): Generator<Problem> {
  for (const { name: metric, points } of families) {
    for (const [name, value] of group) {
      if (points.every(({ labels }) => ['', value].includes(labelValue(labels, name)))) continue;
      const message = `the gateway will replace the label ${quote(name)} of ${quote(metric)} with the group's ${quote(value)}.`;
      yield { code: 'PROMBRIDGE_LABEL_OVERWRITTEN', message, metric };
    }
  }
}

/** By default the gateway refuses names outside the legacy character set, so they are sent with underscores. */
export function* escapedNames(families: readonly MetricFamily[]): Generator<Problem> {
  for (const { name: metric, points } of families) {
    const labels = new Set(points.flatMap((point) => Object.keys(point.labels)));
    const odd = [
      ...(isLegacyMetricName(metric) ? [] : [metric]),
      ...[...labels].filter((name) => !isLegacyLabelName(name)),
    ];
    if (odd.length === 0) continue;
    const message = `in metric ${quote(metric)}, characters that the gateway refuses are sent as "_" in these names: ${odd.map(quote).join(', ')}.`;
    yield { code: 'PROMBRIDGE_NAME_ESCAPED', message, metric };
  }
}
