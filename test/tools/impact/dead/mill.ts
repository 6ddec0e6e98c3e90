import { join } from 'node:path';
import { audit, type Options } from '../../../../src/diff.js';
import { folderWith } from '../../../cli/run-cli.js';

/** The scrape output of a small service, with one metric of each type. */
export const MILL = `# TYPE mill_sacks_total counter
mill_sacks_total{grain="rye",shift="day"} 4
mill_sacks_total{grain="oat",shift="day"} 2
# TYPE mill_wheel_speed gauge
mill_wheel_speed{wheel="north"} 9
# TYPE mill_grind_seconds histogram
mill_grind_seconds_bucket{grain="rye",le="0.5"} 1
mill_grind_seconds_bucket{grain="rye",le="2"} 2
mill_grind_seconds_bucket{grain="rye",le="+Inf"} 100
mill_grind_seconds_sum{grain="rye"} 900
mill_grind_seconds_count{grain="rye"} 100
# TYPE mill_sift_seconds summary
mill_sift_seconds{quantile="0.5"} 1
mill_sift_seconds{quantile="0.9"} 3
mill_sift_seconds_sum 9
mill_sift_seconds_count 5
# TYPE process_open_fds gauge
process_open_fds 12
`;

const P99 = 'histogram_quantile(0.99, sum by (le) (mill_grind_seconds_bucket))';

/** Queries for which Prometheus gives no series or an error, with the reason and the nearest name. */
export const EMPTY: [expr: string, reason: string, nearest?: string][] = [
  ['mill_wheel_sped', 'no-metric', 'mill_wheel_speed'],
  ['{__name__="mill_oven_heat"}', 'no-metric'],
  ['mill_sacks', 'wrong-suffix', 'mill_sacks_total'],
  ['mill_wheel_speed_total', 'wrong-suffix', 'mill_wheel_speed'],
  ['mill_grind_seconds_total', 'wrong-suffix', 'mill_grind_seconds_count'],
  ['histogram_quantile(0.9, mill_grind_seconds)', 'wrong-suffix', 'mill_grind_seconds_bucket'],
  ['mill_sift_seconds_bucket', 'wrong-suffix', 'mill_sift_seconds'],
  ['mill_sacks_total{grains="rye"}', 'no-label', 'grain'],
  ['mill_sacks_total{wheel!=""}', 'no-label'],
  ['mill_grind_seconds_count{le="2"}', 'no-label'],
  ['histogram_quantile(0.9, sum by (grain) (mill_grind_seconds_bucket))', 'no-label'],
  ['histogram_quantile(0.9, sum by (le) (mill_grind_seconds_sum))', 'no-label'],
  ['histogram_quantile(0.9, mill_sift_seconds)', 'no-label'],
  ['mill_grind_seconds_bucket{le="1"}', 'no-bucket', '0.5'],
  ['mill_grind_seconds_bucket{le=~"5|10"}', 'no-bucket'],
  ['mill_sift_seconds{quantile="0.99"}', 'no-quantile', '0.9'],
  [`${P99} > 2`, 'threshold-too-high', '2'],
  [`2.5 <= ${P99}`, 'threshold-too-high', '2'],
  [`max(${P99}) * 1000 > 60 * 50`, 'threshold-too-high', '2'],
  ['sum(mill_sacks_total) / sum(mill_oven_heat)', 'no-metric'],
  ['mill_wheel_speed and on () mill_oven_heat', 'no-metric'],
  ['mill_oven_heat or mill_kiln_heat', 'no-metric'],
  ['sum(mill_sacks_total{grain="rye"}', 'invalid'],
  ['mill_sacks_total{grain=~"(rye"}', 'invalid'],
  ['sum(node_load1', 'invalid'],
  ['rate(mill_sacks_total)', 'invalid'],
];

/** Queries that look like those above, and for which Prometheus gives series. */
export const ANSWERED = [
  'mill_sacks_total{grain="rye"}',
  'mill_sacks_total{wheel=""}',
  'mill_sacks_total{wheel!="north"}',
  'mill_sacks_total{wheel=~".*"}',
  'mill_grind_seconds_bucket{le="2"}',
  'mill_grind_seconds_bucket{le=~"1|2"}',
  'mill_sift_seconds{quantile="0.9"}',
  `${P99} >= 2`,
  `${P99} * 1000 > 500`,
  `${P99} > bool 5`,
  `${P99} < 5`,
  `10 / ${P99} > 4`,
  `sum(${P99}) + 5 > 6`,
  'mill_oven_heat or mill_wheel_speed',
  'mill_wheel_speed unless mill_oven_heat',
  'sum(mill_oven_heat) or vector(0)',
  'absent(mill_oven_heat)',
  'sum by (grain, wheel) (mill_sacks_total)',
  'sum by (le) (mill_grind_seconds_sum)',
  'sum by (side) (label_replace(mill_wheel_speed, "side", "$1", "wheel", "(.*)"))',
  'sum by (wheel) (mill_sacks_total * on () group_left (wheel) mill_wheel_speed)',
  'sum by (speed) (count_values("speed", mill_wheel_speed))',
  '{__name__=~"mill_(oven|wheel)_.*"}',
];

export function rulesWith(...rules: (string | object)[]) {
  const list = rules.map((rule, index) => (typeof rule === 'string' ? { alert: `A${index}`, expr: rule } : rule));
  return JSON.stringify({ groups: [{ name: 'mill', rules: list }] }, null, 1);
}

/** Audits the files in `mon/` against `mill.prom`, or against another source among the files. */
export function auditOf(files: Record<string, string>, options: Options = {}, source = 'mill.prom') {
  const folder = folderWith({ 'mill.prom': MILL, ...files });
  return audit(join(folder, source), { rules: join(folder, 'mon'), ...options });
}
