import type { Exemplar, MetricFamily, MetricType } from '../../model/family.js';
import type { Labels } from '../../model/labels.js';
import { Assembler } from '../read/assembler.js';
import { pairsOf } from '../read/label-pairs.js';
import { asFinite, asString, type Field } from './field.js';

/** Reads the flat rows of prom-client's `getMetricsAsJSON()`. Rows that the type cannot hold form further families. */
export function readRows(
  head: { readonly name: string; readonly type: MetricType; readonly help: string },
  rows: Field,
  onDuplicate: (name: string, labels: Labels) => void,
): MetricFamily[] {
  const assembler = new Assembler(false);
  assembler.declare(head);
  for (const row of rows.items()) {
    const name = row.optional('metricName', asString) || head.name;
    const labels = { ...row.get('sharedLabels').labels(), ...row.get('labels').labels() };
    const value = row.get('value');
    const outcome = assembler.add({
      name,
      pairs: pairsOf(labels),
      // JSON.stringify writes NaN as null, and prom-client's own gauges are NaN until they have a reading.
      value: value.value === null && head.type !== 'counter' && name === head.name ? NaN : value.number(),
      timestampMs: row.optional('timestamp', asFinite) || undefined,
      exemplar: row.optional('exemplar', readExemplar),
    });
    if (outcome !== 'added') onDuplicate(name, labels);
  }
  return assembler.finish();
}

function readExemplar(field: Field): Exemplar | undefined {
  const labels = field.get('labelSet').labels();
  if (Object.keys(labels).length === 0) return undefined;
  const timestampMs = field.optional('timestamp', (seconds) => Math.round(seconds.finite() * 1000));
  return { labels, value: field.get('value').number(), timestampMs };
}
