// What a real service gains: service.cjs under a bounded load, before and after `prombridge migrate --write`.

import { fork } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { Agent, get } from 'node:http';
import { dirname, join } from 'node:path';
import { text } from 'node:stream/consumers';
import { command, file, ROOT } from './scratch.mjs';
import { median } from './workload.mjs';

const [ROUTES, CONNECTIONS, REQUESTS_PER_SCRAPE, ROUNDS] = [1000, 8, 3000, 7];

function project(name) {
  const dependencies = { express: '^5.0.0', 'prom-client': '^15.1.3', prombridge: '*' };
  const folder = dirname(file(`${name}/package.json`, JSON.stringify({ name, dependencies })));
  mkdirSync(join(folder, 'node_modules'));
  for (const used of Object.keys(dependencies)) {
    symlinkSync(used === 'prombridge' ? ROOT : join(ROOT, 'node_modules', used), join(folder, 'node_modules', used));
  }
  return file(`${name}/service.cjs`, readFileSync(new URL('service.cjs', import.meta.url)));
}

async function start(path) {
  const child = fork(path);
  const [port] = await once(child, 'message');
  const agent = new Agent({ keepAlive: true });
  const request = async (path) => text((await once(get({ host: '127.0.0.1', port, path, agent }), 'response'))[0]);
  const cpuMicroseconds = async () => {
    child.send('cpu');
    const [{ user, system }] = await once(child, 'message');
    return user + system;
  };
  return { request, cpuMicroseconds, stop: () => (agent.destroy(), child.disconnect()) };
}

/** The requests of one scrape interval, and then the scrape. */
async function round({ request, cpuMicroseconds }) {
  const before = await cpuMicroseconds();
  let sent = 0;
  const connection = async () => {
    while (sent < REQUESTS_PER_SCRAPE) await request(`/items/${sent++ % ROUTES}`);
  };
  await Promise.all(Array.from({ length: CONNECTIONS }, connection));
  const between = await cpuMicroseconds();
  const series = (await request('/metrics')).match(/^http_requests_total\{/gm)?.length;
  if (series !== ROUTES) throw new Error(`the service counted ${series} routes`);
  const after = await cpuMicroseconds();
  return { request: (after - before) / REQUESTS_PER_SCRAPE, scrape: (after - between) / 1000 };
}

/** The two services take turns, so that both meet the same state of the machine. The first two rounds warm up. */
async function compare() {
  const paths = ['before', 'after'].map(project);
  command(['migrate', '--write'], { exits: [0], cwd: dirname(paths[1]) });
  if (!readFileSync(paths[1], 'utf8').includes('prombridge/prom-client')) throw new Error('migrate changed nothing');
  const services = await Promise.all(paths.map(start));
  const rounds = [[], []];
  try {
    for (let i = 0; i < 2 * (ROUNDS + 2); i++) rounds[i % 2].push(await round(services[i % 2]));
  } finally {
    for (const { stop } of services) stop();
  }
  return rounds.map((all) => all.slice(2));
}

let compared;

async function result(figure) {
  const [other, ours] = (await (compared ??= compare())).map((rounds) => median(rounds.map((one) => one[figure])));
  return { ours, other, otherName: 'before migrate' };
}

export const serviceRows = [
  { work: 'Express service after migrate, CPU per request', unit: 'µs', run: () => result('request') },
  { work: 'Express service after migrate, CPU per scrape', unit: 'ms', run: () => result('scrape') },
];
