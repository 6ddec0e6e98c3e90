import { afterAll, beforeAll, expect, it } from 'vitest';
import { settingsOf } from '../../src/tools/config/settings.js';
import { loadSource } from '../../src/tools/sources/load.js';
import { listen } from '../client/transport/listen.js';
import { startPrometheus, startPushgateway } from './harness.js';

const exposition = (type: string) => `# HELP work A ${type}.\n# TYPE work ${type}\nwork{queue="a"} 1\n`;

let site, gateway, prometheus;
beforeAll(async () => {
  site = await listen((request, response) => response.end(exposition(request.url.slice(1))));
  gateway = await startPushgateway();
  await fetch(`${gateway.url}/metrics/job/batch/shard/1`, { method: 'PUT', body: exposition('counter') });
  prometheus = await startPrometheus({
    targets: { shop: `${site.url}/counter`, mail: `${site.url}/gauge`, gateway: `${gateway.url}/metrics` },
    scrapeConfig: { honor_labels: true },
  });
});
afterAll(() => Promise.all([prometheus?.stop(), gateway?.stop(), site?.close()]));

it.each([
  ['{job="shop"}', 'counter'],
  ['{job="mail"}', 'gauge'],
  ['work{job="mail"}', 'gauge'],
  ['{job="batch"}', 'counter'],
  ['work{job="batch"}', 'counter'],
])('%s gives just what that job exposed or pushed, though another job disagrees', async (selector, type) => {
  const { work } = await prometheus.api('metadata');
  expect(new Set(work.map((entry) => entry.type))).toEqual(new Set(['counter', 'gauge']));
  // The order of merged metadata changes from one request to the next.
  for (let run = 0; run < 8; run++) {
    const { families } = await loadSource(`prometheus+${prometheus.url}#${selector}`, settingsOf());
    expect(families).toEqual([
      { name: 'work', type, help: `A ${type}.`, points: [{ labels: { queue: 'a' }, value: 1 }] },
    ]);
  }
});
