import { expect, it } from 'vitest';
import { runScript } from './run-script.js';

// Users' programs rely on these names. Add to the lists; never take away.

it('exports these values', () => {
  expect(JSON.parse(runScript('console.log(JSON.stringify(Object.keys(prombridge).sort()))'))).toEqual([
    'MetricStore',
    'PrombridgeError',
    'PushError',
    'Pushgateway',
    'ReadError',
    'Registry',
    'constantFamily',
    'defineMetric',
    'exponentialBuckets',
    'fromExposition',
    'fromFamilies',
    'fromPromClient',
    'fromWorkers',
    'linearBuckets',
    'metricsFetchHandler',
    'metricsHandler',
    'processMetrics',
    'shareMetrics',
    'toPromClient',
  ]);
});

it('loads no other package on import, nor on a scrape in text', () => {
  const loaded = runScript(`
    const registry = new prombridge.Registry();
    registry.histogram({ name: 'h', help: 'H.' }).observe(1);
    await registry.metrics();
    console.log(Object.keys(require.cache).map((path) => require('node:path').basename(path)).join());`);
  expect(loaded.trim()).toBe('index.js,errors.js');
});

it('works without a global setImmediate, as under jsdom', () => {
  const page = runScript(`
    delete globalThis.setImmediate;
    delete require.cache[require.resolve('prombridge')];
    const registry = new (require('prombridge').Registry)();
    registry.gauge({ name: 'g', help: 'G.' });
    console.log(await registry.metrics());`);
  expect(page).toContain('g 0');
});
