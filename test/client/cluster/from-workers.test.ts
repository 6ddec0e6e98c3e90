import { fork } from 'node:child_process';
import { EventEmitter, once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { Worker } from 'node:worker_threads';
import { describe, expect, it, onTestFinished } from 'vitest';
import { fromWorkers, type Problem, Registry, type RegistryOptions, shareMetrics } from '../../../src/index.js';
import { storedSeries } from '../../stored-series.js';

const FILE = fileURLToPath(new URL('worker.cjs', import.meta.url));

describe.each(['thread', 'process'])('a worker %s', (kind) => {
  async function start(behaviour: string) {
    const worker = kind === 'thread' ? new Worker(FILE, { argv: [behaviour] }) : fork(FILE, [behaviour]);
    const stop = () => ('terminate' in worker ? worker.terminate() : worker.kill('SIGKILL') && once(worker, 'exit'));
    onTestFinished(async () => void (await stop()));
    await once(worker, 'message');
    return Object.assign(worker, { stop });
  }

  async function primary(behaviours: string[], options: RegistryOptions = {}) {
    const workers = await Promise.all(behaviours.map(start));
    const problems: Problem[] = [];
    const registry = new Registry({ ...options, onProblem: (problem) => problems.push(problem) });
    registry.register(fromWorkers({ workers: () => workers }));
    return { workers, problems, scrape: async () => storedSeries(await registry.metrics()) };
  }

  it('is read under its own names, also while it starts and by overlapping scrapes', async () => {
    const { scrape, problems, workers } = await primary(['works', 'late']);
    expect(await Promise.all([scrape(), scrape()])).toEqual([{ jobs: 2 }, { jobs: 2 }]);
    expect([problems, workers[0].listenerCount('message')]).toEqual([[], 0]);
  });

  it.each([
    ['exits', /worker \w+ \d+ .*failed: it stopped before it answered/],
    ['throws', /worker \w+ \d+ .*counter "jobs" failed: database is down/],
  ])('that %s fails the scrape by name', async (behaviour, message) => {
    await expect((await primary([behaviour])).scrape()).rejects.toThrow(message);
  });

  it.each(['waits', 'blocks', 'silent'])('that %s fails the scrape at the deadline', async (behaviour) => {
    const { scrape } = await primary([behaviour], { timeout: 300 });
    await expect(scrape()).rejects.toThrow(/worker \w+ \d+ .*did not answer within/);
  });

  it('that fails is reported and left out under onError: skip', async () => {
    const { scrape, problems } = await primary(['works', 'exits'], { onError: 'skip' });
    expect(await scrape()).toEqual({ jobs: 1 });
    expect(problems).toMatchObject([{ message: expect.stringContaining('stopped before it answered') }]);
  });

  it('that restarts between scrapes is reported once', async () => {
    const { scrape, problems, workers } = await primary(['works', 'works']);
    await scrape();
    await workers[0].stop();
    expect(await scrape()).toEqual({ jobs: 1 });
    workers.push(await start('works'));
    expect(await scrape()).toEqual({ jobs: 2 });
    expect(problems).toMatchObject([{ code: 'PROMBRIDGE_WORKER_GONE' }]);
  });
});

it('does not keep a thread alive', async () => {
  expect(await once(new Worker(FILE, { argv: ['ends'] }), 'exit')).toEqual([0]);
});

it('refuses to share two registries from one worker', async () => {
  const [error] = await once(new Worker(FILE, { argv: ['twice'] }), 'error');
  expect(error.message).toContain('already shares a registry');
});

it('refuses wrong arguments', () => {
  expect(() => shareMetrics({})).toThrow('takes a Registry');
  expect(() => fromWorkers({ workers: [] as never })).toThrow('needs workers to be a function');
});

it.each([[undefined], [{}], [[1]], [[new EventEmitter()]]])(
  'fails the scrape if workers returns %o',
  async (listed) => {
    const registry = new Registry();
    registry.register(fromWorkers({ workers: () => listed as never }));
    await expect(registry.metrics()).rejects.toThrow('must return a list of worker threads or forked processes');
  },
);
