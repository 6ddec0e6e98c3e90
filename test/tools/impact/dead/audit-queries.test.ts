import { describe, expect, it } from 'vitest';
import type { Options } from '../../../../src/diff.js';
import { folderWith, runCli } from '../../../cli/run-cli.js';
import { dashboardWith } from '../../../cli/samples.js';
import { ANSWERED, auditOf, EMPTY, MILL, rulesWith } from './mill.js';

async function deadIn(rules: (string | object)[], options?: Options, files = {}) {
  const { queries } = await auditOf({ 'mon/rules.yml': rulesWith(...rules), ...files }, options);
  return queries.map(({ dead }) => dead);
}

const reasonsIn = async (...args: Parameters<typeof deadIn>) => (await deadIn(...args)).map((dead) => dead?.reason);

it.each(EMPTY)('%s is dead: %s', async (expr, reason, nearest) => {
  expect(await deadIn([expr])).toMatchObject([{ reason, ...(nearest && { nearest }) }]);
});

it.each(ANSWERED)('%s is alive', async (expr) => {
  expect(await deadIn([expr])).toEqual([undefined]);
});

describe('what the source cannot know about', () => {
  it.each([
    ['usual target labels', 'mill_wheel_speed{namespace="a", kubernetes_pod_name="b", cluster="c"}'],
    ['a label that collided with a target label', 'mill_wheel_speed{exported_job="a"}'],
    ['another service', 'bakery_loaves_total{oven="a"} > node_load1'],
    ["a library's metric under the service's prefix", 'mill_nodejs_gc_runs_total'],
    ['a label on a metric that every service has', 'process_open_fds{oven="a"}'],
    ['a series that a rule elsewhere may record', 'mill_sacks:rate5m'],
    ['created times', 'mill_sacks_created'],
    ['a label value that has not occurred yet', 'mill_sacks_total{grain="spelt"}'],
    ['LogQL', 'sum(rate({app="mill"} |= "error" [5m]))'],
    ['a template', 'mill_wheel_speed{{ .Values.filter }} >'],
  ])('%s is not called dead', async (_, expr) => {
    expect(await reasonsIn([expr, 'mill_wheel_speed'])).toEqual([undefined, undefined]);
  });

  it('a longer shared prefix tells two services of one company apart', async () => {
    const files = { 'mill.prom': MILL.replaceAll('mill_', 'acme_mill_') };
    expect(await reasonsIn(['acme_bakery_loaves', 'acme_mill_loaves'], {}, files)).toEqual([undefined, 'no-metric']);
  });

  it('a word that many services start with is no prefix', async () => {
    const files = { 'mill.prom': 'http_requests_total 1\nhttp_errors_total 1\nhttp_request_bytes 1\n' };
    expect(await reasonsIn(['http_client_calls_total', 'http_errors'], {}, files)).toEqual([undefined, 'wrong-suffix']);
  });

  it("another job's metric is left alone, whether the job is given or seen in other queries", async () => {
    const rules = ['mill_oven_heat{job="bakery"}', 'mill_oven_heat{job="mill"}'];
    expect(await reasonsIn(rules, { job: 'mill' })).toEqual([undefined, 'no-metric']);
    expect(await reasonsIn([...rules, 'mill_wheel_speed{job="mill"}'])).toEqual([undefined, 'no-metric', undefined]);
  });

  it.each([
    ['is configured', [], { targetLabels: ['valley'] }, {}],
    ['is used on up', ['up{valley="a"}'], {}, {}],
    ['is used on most metrics', ['mill_sacks_total{valley="a"}', 'sum by (valley) (mill_sift_seconds)'], {}, {}],
    ['is set by relabelling', [], {}, { 'mon/monitor.yml': 'relabelings:\n  - targetLabel: valley\n' }],
  ])('an unusual label is a target label if it %s', async (_, rules, options, files) => {
    const expr = 'mill_wheel_speed{valley="a"}';
    expect(await deadIn([expr])).toMatchObject([{ reason: 'no-label', confidence: 'likely' }]);
    expect((await deadIn([expr, ...rules], options, files)).filter(Boolean)).toEqual([]);
  });
});

it('is sure about a label only if the source declares its labels', async () => {
  const module = `const { Gauge, register } = require('prom-client');
    new Gauge({ name: 'mill_wheel_speed', help: 'Speed.', labelNames: ['wheel', 'gear'] });
    new Gauge({ name: 'mill_store', help: 'Sacks.', labelNames: ['grain'] });
    module.exports = { register };`;
  const rules = rulesWith('mill_wheel_speed{grain="rye"}', 'mill_wheel_speed{gear="2"}');
  const cwd = folderWith({ 'rules.yml': rules, 'mill.cjs': module, 'mill.prom': MILL });
  const confidences = async (source: string) => {
    const { code, stdout } = await runCli(['audit', source, '--rules', 'rules.yml', '--format', 'json'], { cwd });
    expect(code).toBe(1);
    return JSON.parse(stdout).queries.map(({ dead }) => dead?.confidence);
  };
  expect(await confidences('mill.cjs')).toEqual(['sure', undefined]);
  expect(await confidences('mill.prom')).toEqual(['likely', 'likely']);
});

it('a fallback does not excuse a sure fault', async () => {
  expect(await reasonsIn(['sum(mill_sacks) or vector(0)', 'absent(mill_sacks)'])).toEqual([
    'wrong-suffix',
    'wrong-suffix',
  ]);
});

it('an alert on the absence of both the old and the new name works while one is served', async () => {
  const rules = ['absent(mill_sacks_total) and absent(mill_sacks)', 'absent(mill_sacks_count) and absent(mill_sacks)'];
  expect(await reasonsIn(rules)).toEqual([undefined, 'wrong-suffix']);
});

it("a metric on an agent's list is read", async () => {
  const { unread } = await auditOf({ 'mon/agent.yml': 'metrics:\n  - mill_wheel_speed\n' });
  expect(unread.map(({ metric }) => metric)).toContain('mill_sacks_total');
  expect(unread.map(({ metric }) => metric)).not.toContain('mill_wheel_speed');
});

it('a name that an unresolved declaration may have is unguarded, and not dead', async () => {
  const code = `import { Gauge } from 'prom-client';
    new Gauge({ name: 'mill_wheel_speed', help: 'Speed.' });
    export const add = (oven) => new Gauge({ name: \`mill_oven_\${oven.load().id}\`, help: 'Heat.' });`;
  const files = { 'src/metrics.js': code, 'mon/rules.yml': rulesWith('mill_oven_left', 'mill_kiln_left') };
  const { queries, unresolved } = await auditOf(files, {}, 'src');
  expect(unresolved).toMatchObject([{ name: 'mill_oven_*', line: 3 }]);
  expect(queries.map(({ dead, unguarded }) => dead?.reason ?? unguarded)).toEqual([['mill_oven_left'], 'no-metric']);
});

it('the series that a rule test makes up are not dead', async () => {
  const series = `tests:\n  - input_series:\n      - series: 'mill_sacks_total{oven="a"}'\n        values: 1 2\n`;
  expect(await reasonsIn(['mill_sacks'], {}, { 'mon/cases.yml': series })).toEqual([undefined, 'wrong-suffix']);
});

it('a bucket is spelled as the given Prometheus stores it', async () => {
  const rules = ['mill_grind_seconds_bucket{le="2"}', 'mill_grind_seconds_bucket{le="2.0"}'];
  expect(await reasonsIn(rules)).toEqual([undefined, undefined]);
  expect(await reasonsIn(rules, { prometheus: '2' })).toEqual([undefined, 'no-bucket']);
  expect(await deadIn(rules, { prometheus: '3' })).toMatchObject([{ nearest: '2.0' }, undefined]);
});

describe('recording rules', () => {
  it('pass on their labels, their top bucket and their faults', async () => {
    const reasons = await reasonsIn([
      { record: 'grain:sacks', expr: 'sum by (grain) (mill_sacks_total)', labels: { unit: 'sack' } },
      { record: 'grind:p99', expr: 'histogram_quantile(0.99, mill_grind_seconds_bucket)' },
      { record: 'mill_heat', expr: 'max(mill_oven_heat)' },
      'grain:sacks{grain="rye", unit="sack"}',
      'grain:sacks{shift="day"}',
      'grind:p99 > 5',
      'mill_heat > 5',
    ]);
    expect(reasons.slice(3)).toEqual([undefined, 'no-label', 'threshold-too-high', 'dead-rule']);
  });

  it('may form a cycle or a long chain', async () => {
    const chain = Array.from({ length: 2000 }, (_, index) => ({
      record: `r:${index}`,
      expr: `r:${(index + 1) % 2000}`,
    }));
    expect((await reasonsIn(chain)).filter(Boolean)).toEqual([]);
  });
});

it('in a dashboard, a query is dead if it can no longer group or list, and a filter that allows All is not', async () => {
  const dashboard = JSON.parse(
    dashboardWith(
      ['Grouped', 'sum by (wheel) (mill_sacks_total)'],
      ['Printed', 'sum by (grain, wheel) (mill_sacks_total)'],
      ['All', 'mill_sacks_total{wheel=~"$wheel"}'],
    ),
  );
  dashboard.panels[1].targets[0].legendFormat = '{{grain}} at {{wheel}}';
  dashboard.templating = { list: [{ name: 'wheel', type: 'query', query: 'label_values(mill_sacks_total, wheel)' }] };
  const { queries } = await auditOf({ 'mon/mill.json': JSON.stringify(dashboard) });
  expect(queries.flatMap(({ owner, dead }) => (dead ? owner : [])).sort()).toEqual(['Grouped', 'Printed', 'wheel']);
});

it("lists the metrics that nothing reads, the service's own first", async () => {
  const { unread } = await auditOf({ 'mon/rules.yml': rulesWith('mill_grind_seconds_sum', '{__name__=~"mill_wh.*"}') });
  expect(unread.map(({ metric }) => metric)).toEqual(['mill_sacks_total', 'mill_sift_seconds', 'process_open_fds']);
});
