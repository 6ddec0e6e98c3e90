// Generated inputs for the commands. Each function writes its files and returns a path.

import { execFileSync } from 'node:child_process';
import { dirname } from 'node:path';
import { file } from './scratch.mjs';
import { requests } from './workload.mjs';

const BOUNDS = ['0.005', '0.01', '0.025', '0.05', '0.1', '0.25', '0.5', '1', '2.5', '5', '10', '+Inf'];
const STAGES = 20;

/** 20 histograms and 20 counters. In the new one the values differ, 5 counters get `_total` and 2 rename a label. */
export function exposition(samples, isNew) {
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

export function alerts(count) {
  const labelSets = requests(340);
  const rules = Array.from({ length: count }, (_, i) => {
    const [stage, [method, route]] = [`stage_${i % STAGES}`, labelSets[Math.floor(i / STAGES) % labelSets.length]];
    const expr = [
      `sum by (status) (rate(${stage}_calls{route="${route}",method="${method}"}[5m])) > ${i}`,
      `histogram_quantile(0.99, sum by (le) (rate(${stage}_seconds_bucket{route="${route}"}[5m]))) > ${i}`,
      `sum(rate(${stage}_calls{status=~"5..",method="${method}"}[5m])) / sum(rate(${stage}_calls[5m])) > ${i}`,
    ][i % 3];
    return `      - alert: A${i}\n        expr: '${expr}'\n`;
  });
  return file('rules.yml', `groups:\n  - name: bench\n    rules:\n${rules.join('')}`);
}

export function renamedFamilies(families, isNew) {
  const words = ['cache', 'queue', 'pool', 'disk', 'index', 'mail', 'auth'];
  const lines = Array.from({ length: families }, (_, i) => {
    const base = `${words[i % 7]}_part${i}_${words[(i >> 3) % 7]}`;
    const name = isNew ? `shop_${base}_total` : base;
    return `# HELP ${name} Events in ${words[i % 5]}.\n# TYPE ${name} counter\n${name}{kind="a"} ${i}\n`;
  });
  return file(`renamed-${families}-${isNew}.prom`, lines.join(''));
}

function ruleFile(name, groups) {
  const group = (rules, i) => `  - name: group${i}\n    rules:\n${rules.map((rule) => `      - ${rule}\n`).join('')}`;
  return file(name, `groups:\n${groups.map(group).join('')}`);
}

/** One counter with `count` routes. In the new exposition it has `_total`. */
export function routes(count, isNew) {
  const name = `http_requests${isNew ? '_total' : ''}`;
  const lines = Array.from({ length: count }, (_, i) =>
    ['200', '500'].map((status) => `${name}{route="/r${i}",status="${status}"} ${i + 1}\n`).join(''),
  );
  return file(`routes-${count}-${isNew}.prom`, `# HELP ${name} Requests.\n# TYPE ${name} counter\n${lines.join('')}`);
}

/** As SLO generators write them: every SLO records the same names, under a label of its own, and alerts on them. */
export function slos(count) {
  const groups = Array.from({ length: count }, (_, i) => [
    ...['5m', '1h'].map((window) => {
      const rate = (more) => `sum(rate(http_requests{route="/r${i}"${more}}[${window}]))`;
      const expr = `${rate(',status=~"5.."')} / ${rate('')}`;
      return `record: slo:errors:ratio_rate${window}\n        expr: '${expr}'\n        labels: { slo: s${i} }`;
    }),
    `alert: Burn${i}\n        expr: 'slo:errors:ratio_rate5m{slo="s${i}"} > 0.01 and slo:errors:ratio_rate1h{slo="s${i}"} > 0.01'`,
  ]);
  return ruleFile(`slos-${count}.yml`, groups);
}

/** `count` alerts in one group, each with a matcher of its own on the route. */
export function routeAlerts(count, operator) {
  const alert = (_, i) => `alert: A${i}\n        expr: sum(rate(http_requests{route${operator}"/r${i}"}[5m])) > 1`;
  return ruleFile(`alerts-${count}${operator === '=' ? '' : '-not'}.yml`, [Array.from({ length: count }, alert)]);
}

/** A git repository whose working tree renames a metric that an alert reads. `plainFiles` declare no metric. */
export function repository(plainFiles) {
  const write = (name, text) => file(`repository-${plainFiles}/${name}`, text);
  const declare = (name) =>
    write(
      'src/metrics.ts',
      `import { Gauge } from 'prom-client';\nexport const depth = new Gauge({ name: '${name}', help: 'Jobs.' });\n`,
    );
  const cwd = dirname(
    write('rules.yml', 'groups:\n  - name: a\n    rules:\n      - { alert: A, expr: queue_depth > 9 }\n'),
  );
  const plain = (i, at) =>
    `export function step${i}_${at}(order: { name: string }): string {\n  return order.name.trim();\n}\n`;
  for (let i = 0; i < plainFiles; i++) {
    write(`src/part${i % 100}/file${i}.ts`, Array.from({ length: 20 }, (_, at) => plain(i, at)).join('\n'));
  }
  declare('queue_depth');
  const identity = ['-c', 'user.name=bench', '-c', 'user.email=bench@example.com', '-c', 'commit.gpgsign=false'];
  for (const args of ['init -q -b main', 'add .', 'commit -q -m Start', 'checkout -q -b change']) {
    execFileSync('git', [...identity, ...args.split(' ')], { cwd });
  }
  declare('queue_length');
  return cwd;
}
