import { spawnSync } from 'node:child_process';
import { closeSync, mkdtempSync, openSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { requests } from './workload.mjs';

const cli = fileURLToPath(new URL('../../bin/prombridge.js', import.meta.url));
const folder = mkdtempSync(join(tmpdir(), 'prombridge-bench-'));
process.on('exit', () => rmSync(folder, { recursive: true }));

function file(name, text) {
  writeFileSync(join(folder, name), text);
  return join(folder, name);
}

const BOUNDS = ['0.005', '0.01', '0.025', '0.05', '0.1', '0.25', '0.5', '1', '2.5', '5', '10', '+Inf'];
const STAGES = 20;

/** 20 histograms and 20 counters. On the new page the values differ, 5 counters get `_total` and 2 rename a label. */
function page(samples, isNew) {
  const labelSets = requests(Math.ceil(samples / (STAGES * 15 * 20)) * 20);
  const lines = [];
  for (let stage = 0; stage < STAGES; stage++) {
    const histogram = `stage_${stage}_seconds`;
    const counter = `stage_${stage}_calls${isNew && stage < 5 ? '_total' : ''}`;
    const text = ([method, route, status], name = 'status') =>
      `method="${method}",route="${route}",${name}="${status}"`;
    lines.push(`# HELP ${histogram} Time in stage ${stage}.`, `# TYPE ${histogram} histogram`);
    labelSets.forEach((values, i) => {
      const [labels, count] = [text(values), i + (isNew ? 7 : 1)];
      BOUNDS.forEach((le, at) => lines.push(`${histogram}_bucket{${labels},le="${le}"} ${count * (at + 1)}`));
      lines.push(`${histogram}_sum{${labels}} ${count / 7}`, `${histogram}_count{${labels}} ${count * BOUNDS.length}`);
    });
    lines.push(`# HELP ${counter} Calls of stage ${stage}.`, `# TYPE ${counter} counter`);
    labelSets.forEach((values, i) =>
      lines.push(`${counter}{${text(values, isNew && stage >= 18 ? 'code' : 'status')}} ${i}`),
    );
  }
  return file(`${samples}-${isNew}.prom`, `${lines.join('\n')}\n`);
}

function rules(count) {
  const labelSets = requests(340);
  const alerts = Array.from({ length: count }, (_, i) => {
    const [stage, [method, route]] = [`stage_${i % STAGES}`, labelSets[Math.floor(i / STAGES) % labelSets.length]];
    const expr = [
      `sum by (status) (rate(${stage}_calls{route="${route}",method="${method}"}[5m])) > ${i}`,
      `histogram_quantile(0.99, sum by (le) (rate(${stage}_seconds_bucket{route="${route}"}[5m]))) > ${i}`,
      `sum(rate(${stage}_calls{status=~"5..",method="${method}"}[5m])) / sum(rate(${stage}_calls[5m])) > ${i}`,
    ][i % 3];
    return `      - alert: A${i}\n        expr: '${expr}'\n`;
  });
  return file('rules.yml', `groups:\n  - name: bench\n    rules:\n${alerts.join('')}`);
}

function renamed(families, isNew) {
  const words = ['cache', 'queue', 'pool', 'disk', 'index', 'mail', 'auth'];
  const lines = Array.from({ length: families }, (_, i) => {
    const base = `${words[i % 7]}_part${i}_${words[(i >> 3) % 7]}`;
    const name = isNew ? `shop_${base}_total` : base;
    return `# HELP ${name} Events in ${words[i % 5]}.\n# TYPE ${name} counter\n${name}{kind="a"} ${i}\n`;
  });
  return file(`renamed-${families}-${isNew}.prom`, lines.join(''));
}

const PEAK = file('peak.cjs', "process.on('exit', () => console.error(`peak ${process.resourceUsage().maxRSS}`));");

/** The median of three runs of the real CLI, in seconds and megabytes. Every pair here has breaking changes. */
function diff(...args) {
  const runs = [0, 1, 2].map(() => {
    const start = performance.now();
    const { status, stderr } = spawnSync(process.execPath, ['-r', PEAK, cli, 'diff', ...args], {
      stdio: ['ignore', 'ignore', 'pipe'],
    });
    if (status !== 1) throw new Error(`prombridge diff exited ${status}: ${stderr}`);
    return { seconds: (performance.now() - start) / 1000, megabytes: /peak (\d+)/.exec(stderr)[1] / 1024 };
  });
  return runs.sort((a, b) => a.seconds - b.seconds)[1];
}

const sizes = new Map();

function pair(samples) {
  if (!sizes.has(samples)) {
    const pages = [page(samples, false), page(samples, true)];
    sizes.set(samples, { pages, ...diff(...pages) });
  }
  return sizes.get(samples);
}

function promtoolSeconds(path) {
  const [input, start] = [openSync(path), performance.now()];
  const { error } = spawnSync('promtool', ['check', 'metrics'], { stdio: [input, 'ignore', 'ignore'] });
  closeSync(input);
  if (error) throw new Error('this row needs promtool, which comes with Prometheus', { cause: error });
  return (performance.now() - start) / 1000;
}

const growth = (small, large, figure) => ({ ours: large[figure], other: small[figure] });
const allRenamed = (families) => diff(renamed(families, false), renamed(families, true));

export const diffRows = [
  {
    work: 'diff of two pages of 1,000,000 samples',
    unit: 's',
    faster: 1,
    run: () => ({
      ours: pair(1e6).seconds,
      other: promtoolSeconds(pair(1e6).pages[0]),
      otherName: 'promtool, one page',
    }),
  },
  { work: 'diff of the same, peak memory', unit: 'MB', below: 1000, run: () => ({ ours: pair(1e6).megabytes }) },
  {
    work: 'diff of 100,000 samples with 5,000 queries',
    unit: 's',
    times: 2,
    run: () => ({
      ours: diff(...pair(1e5).pages, '--rules', rules(5000)).seconds,
      other: pair(1e5).seconds,
      otherName: 'no queries',
    }),
  },
  {
    work: 'tenfold: diff, from 100,000 samples',
    unit: 's',
    times: 20,
    run: () => growth(pair(1e5), pair(1e6), 'seconds'),
  },
  { work: 'tenfold: diff memory', unit: 'MB', times: 20, run: () => growth(pair(1e5), pair(1e6), 'megabytes') },
  {
    work: 'tenfold: diff, from 1,000 renamed families',
    unit: 's',
    times: 20,
    run: () => growth(allRenamed(1000), allRenamed(10_000), 'seconds'),
  },
];
