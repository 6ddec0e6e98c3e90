import { escapeFamilies } from '../../../formats/escaping.js';
import { type Section, textSections } from '../../../formats/write/sections.js';
import type { MetricFamily } from '../../../model/family.js';
import { withoutSuffix } from '../../../model/names.js';
import { type MetricRows, rowsOf } from '../../../model/rows.js';
import { createdName } from '../../../model/samples.js';
import { runBlocking } from '../../../model/steps.js';

/** The families as the text format has them, which is all that prom-client can print, by name. */
export function exportedSections(families: readonly MetricFamily[]): Map<string, Section> {
  const sections = textSections(runBlocking(escapeFamilies(families, 'underscores')));
  return new Map(sections.map((section) => [section.name, section]));
}

/** Rows whose series keep their names when prom-client prints them in the given format. */
export function exportedRows({ family, type }: Section, openMetrics: boolean): MetricRows {
  const rows = { ...rowsOf(family), type };
  // Created times have a section of their own.
  rows.values = rows.values.filter((row) => row.metricName !== createdName(family));
  if (!openMetrics) return rows;
  // In OpenMetrics prom-client appends `_total` to every counter's rows.
  const name = withoutSuffix(family.name, '_total');
  if (type === 'counter' && name !== family.name) return { ...rows, name };
  if (type !== 'counter' && type !== 'untyped') return rows;
  return { ...rows, type: 'unknown', values: rows.values.map(({ value, labels }) => ({ value, labels })) };
}
