import { afterAll, beforeAll, expect, it } from 'vitest';
import { settingsOf } from '../../src/tools/config/settings.js';
import { loadSource } from '../../src/tools/sources/load.js';
import { CONTENT_TYPES } from '../../src/formats/format.js';
import { Registry } from '../../src/index.js';
import { folderWith, runCli } from '../cli/run-cli.js';
import { eventually, scrapePages } from './harness.js';

const PAGE = `# HELP jobs Jobs.
# TYPE jobs counter
jobs{job="mail"} 1
# HELP size Size.
# TYPE size histogram
size_bucket{le="1"} 1
size_bucket{le="+Inf"} 1
size_sum 1
size_count 1
# HELP wait Wait.
# TYPE wait summary
wait{quantile="0.5"} 1
wait_sum 1
wait_count 1
`;
const OPENMETRICS =
  '# TYPE sent counter\n# HELP sent Sent.\nsent_total 1\n# TYPE build info\nbuild_info{v="1"} 1\n# EOF\n';
const RULES = `groups:
  - name: shop
    rules:
      - { record: jobs_by_job, expr: 'sum by (job) (jobs)' }
      - { alert: NoJobs, expr: 'rate(jobs[5m]) == 0' }
`;

let prometheus;
let server;
beforeAll(async () => {
  const registry = new Registry();
  registry.histogram({ name: 'latency', help: 'Latency.', native: true }).observe(1);
  prometheus = await scrapePages(
    {
      shop: PAGE,
      mail: { body: OPENMETRICS, contentType: CONTENT_TYPES.openmetrics },
      native: await registry.encode('protobuf'),
    },
    {
      rules: RULES,
      protobuf: true,
      history: ['rare_total{job="batch",instance="a",code="500"} 1\n'],
      scrapeConfig: { relabel_configs: [{ target_label: 'rack', replacement: 'r1' }] },
    },
  );
  server = `prometheus+${prometheus.url}`;
  await eventually(async () => (await prometheus.query('jobs_by_job')).length > 0, 'the recording rule');
});
afterAll(() => prometheus?.stop());

const familiesOf = async (selection) => (await loadSource(`${server}#${selection}`, settingsOf())).families;
const diff = async (page, ...flags) => {
  const run = await runCli(['diff', `${server}#{job="shop"}[1h]`, 'page', '--format', 'json', ...flags], {
    cwd: folderWith({ page }),
  });
  return { code: run.code, ...JSON.parse(run.stdout) };
};

it('gives back the page that was scraped, without target labels or what the server added', async () => {
  expect(await diff(PAGE)).toMatchObject({ code: 0, changes: [] });
});

it('finds target labels under a selector that leaves out up', async () => {
  expect(await familiesOf('jobs')).toMatchObject([{ type: 'counter', points: [{ labels: { job: 'mail' } }] }]);
  expect(Object.keys((await familiesOf('jobs'))[0].points[0].labels)).toEqual(['job']);
});

it('knows families that were scraped as OpenMetrics or as native histograms', async () => {
  expect(await familiesOf('{job=~"mail|native"}')).toMatchObject([
    { type: 'info', name: 'build_info' },
    { type: 'counter', name: 'sent_total', help: 'Sent.' },
    { type: 'histogram', name: 'latency', points: [{ native: {} }] },
  ]);
});

it('reaches as far back as its window, and no further', async () => {
  for (const window of ['[2h]', '[30m] offset 45m']) {
    expect(await familiesOf(`{job="batch"}${window}`)).toMatchObject([
      { name: 'rare_total', points: [{ labels: { code: '500' } }] },
    ]);
  }
  await expect(familiesOf('{job="batch"}[10m]')).rejects.toThrow('matches no scraped series');
});

it("judges the server's loaded rules", async () => {
  const { code, queries } = await diff(PAGE.replaceAll('jobs', 'jobs_total'), '--rules', server);
  expect([code, queries.map(({ owner, verdict }) => `${owner} ${verdict}`)]).toEqual([
    1,
    ['jobs_by_job broken', 'NoJobs broken'],
  ]);
});

it("fails with the server's own message", async () => {
  await expect(familiesOf('{job=}')).rejects.toThrow(/400: .*parse error/);
});
