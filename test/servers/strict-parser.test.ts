import { spawnSync } from 'node:child_process';
import { createRequire } from 'node:module';
import { expect, it } from 'vitest';
import { bodyText } from '../../src/formats/encode.js';
import { METRIC_TYPES } from '../../src/model/family.js';
import { fromExposition, Registry } from '../../src/index.js';

const shop = createRequire(import.meta.url)('../../fixtures/shop/after.js');

const PARSE = `
import json, sys
from prometheus_client.openmetrics.parser import text_string_to_metric_families as parse
print(json.dumps([[f.type, [s.name for s in f.samples]] for f in parse(sys.stdin.buffer.read().decode())]))`;

/** The type and sample names of each family, as the Python client's strict parser sees them. */
function parseStrictly(page: string) {
  const { status, stdout, stderr, error } = spawnSync('/usr/bin/python3', ['-c', PARSE], {
    input: page,
    encoding: 'utf8',
  });
  if (status !== 0) throw error ?? new Error(stderr);
  return JSON.parse(stdout);
}

function everyType(naming) {
  const registry = new Registry({ naming });
  const shared = { help: 'With "quotes", a \\ and\na newline.', labelNames: ['path'] };
  const [labels, exemplar] = [{ path: 'C:\\ "é"\n' }, { trace_id: 'abc' }];
  registry.counter({ name: 'jobs', created: true, ...shared }).inc(labels, 1, exemplar);
  registry.counter({ name: 'cpu_seconds_total', unit: 'seconds', created: true, ...shared }).inc(labels, 1, exemplar);
  registry.counter({ name: 'idle_total', ...shared });
  registry.gauge({ name: 'load', ...shared }).set(labels, NaN);
  registry.histogram({ name: 'size', created: true, ...shared }).observe(labels, 0.3, exemplar);
  registry.histogram({ name: 'native', native: true, ...shared }).observe(labels, 0.3);
  registry.summary({ name: 'wait', created: true, ...shared }).observe(labels, 2);
  registry.info({ name: 'build_info', ...shared }).set(labels);
  registry.stateSet({ name: 'phase', states: ['on', 'off'], ...shared }).set(labels, 'on');
  registry.register(
    fromExposition(
      '# TYPE queue gaugehistogram\nqueue_bucket{le="+Inf"} 1\nqueue_gcount 1\nqueue_gsum 2\nodd 1\n# EOF\n',
    ),
  );
  return registry;
}

it.each([
  ['standard', ['jobs_total']],
  ['legacy', ['jobs']],
  ['dual', ['jobs', 'jobs_total']],
])('the strict parser accepts every type under %s naming', async (naming, names) => {
  const families = parseStrictly(bodyText(await everyType(naming).encode('openmetrics')));
  expect(new Set(families.map(([type]) => type))).toEqual(new Set(METRIC_TYPES));
  expect(families.flatMap(([, samples]) => samples).filter((name) => /^jobs(_total)?$/.test(name))).toEqual(names);
  expect(parseStrictly(bodyText(await shop[naming]().encode('openmetrics'))).length).toBeGreaterThan(30);
});

it('the strict parser is strict', () => {
  expect(() => parseStrictly('# TYPE a counter\na 1\n# EOF\n')).toThrow('ValueError');
});
