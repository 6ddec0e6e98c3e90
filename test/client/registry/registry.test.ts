import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import fc from 'fast-check';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { constantFamily, Registry } from '../../../src/index.js';
import { runScript } from '../../run-script.js';
import { storedSeries } from '../../stored-series.js';

const help = 'Help.';
const family = (type, name, ...series) => constantFamily({ type, name, help, series });
const giving = (name, ...families) => ({ name, collect: () => families });
const served = async (registry) => storedSeries(await registry.metrics());

function watched(options = {}) {
  const problems = [];
  return { problems, registry: new Registry({ onProblem: (problem) => problems.push(problem), ...options }) };
}

describe('naming', () => {
  it.each([
    ['standard', ['bridged_total', 'moved_total']],
    ['legacy', ['bridged', 'moved']],
    ['dual', ['bridged', 'bridged_total', 'moved', 'moved_total']],
    [{ default: 'legacy', standard: ['moved'] }, ['bridged', 'moved_total']],
    [{ legacy: ['moved'], dual: ['bridged'] }, ['bridged', 'bridged_total', 'moved']],
  ])('%j applies to bridged and new counters alike, and is not reported', async (naming, names) => {
    const { registry, problems } = watched({ naming });
    registry.register(giving('old', family('counter', 'bridged', { value: 0 })));
    registry.counter({ name: 'moved', help });
    expect(Object.keys(await served(registry))).toEqual(names);
    expect(problems).toEqual([]);
  });

  it("of a collector or a counter comes before the registry's", async () => {
    const registry = new Registry({ naming: 'standard' });
    const counters = ['a', 'b'].map((name) => family('counter', name, { value: 0 }));
    registry.register({ naming: { legacy: ['a'] }, collect: () => counters });
    registry.counter({ name: 'c', help, naming: 'legacy' });
    expect(Object.keys(await served(registry))).toEqual(['a', 'b_total', 'c']);
  });

  it('can be given when a collector is registered', async () => {
    const registry = new Registry({ naming: 'standard' });
    registry.register(giving('old', family('counter', 'jobs', { value: 1 })), { naming: 'legacy' });
    expect(await served(registry)).toEqual({ jobs: 1 });
    expect(() => registry.register(giving('other'), { nameing: 'legacy' })).toThrow(/not "nameing"/);
  });

  it('dual serves a created time once, and reports nothing', async () => {
    const { registry, problems } = watched({ naming: 'dual' });
    registry.counter({ name: 'jobs', help, created: true });
    expect((await registry.metrics()).match(/^jobs\w*/gm)).toEqual(['jobs', 'jobs_created', 'jobs_total']);
    expect(problems).toEqual([]);
  });

  it('remembers only so many renames, so that generated names are no leak', () => {
    const { registry, problems } = watched();
    for (let id = 0; id < 6000; id++) {
      const scope = registry.withPrefix(`p${id}`).scope();
      scope.counter({ name: 'votes', help });
      scope.dispose();
    }
    expect(problems).toHaveLength(5000);
  });

  it.each([undefined, { legacy: ['misspelled'] }])('left at %j reports each rename once', async (naming) => {
    const { registry, problems } = watched({ naming });
    registry.counter({ name: 'moved', help });
    registry.counter({ name: 'fine_total', help });
    registry.register(giving('old', family('counter', 'bridged')));
    await registry.metrics();
    await registry.metrics();
    expect(problems.map(({ metric }) => metric)).toEqual(['moved', 'bridged']);
    expect(problems[0].message).toMatch(/"moved" is served as "moved_total".*naming: 'legacy'/);
  });

  it.each([
    [{ naming: 'legecy' }, /no mode "legecy"/],
    [{ naming: { legasy: [] } }, /no mode "legasy"/],
    [{ naming: { legacy: 'jobs' } }, /legacy to be a list/],
    [{ naming: { legacy: [/^jobs/] } }, /whole counter names under legacy/],
    [{ naming: null }, /no mode null/],
    [{ naming: { legacy: ['a'], dual: ['a'] } }, /"a" under both legacy and dual/],
    [{ nameing: 'legacy' }, /each option to be one of .*not "nameing"/],
    [{ onError: 'ignore' }, /fail or skip/],
    [{ timeout: '5s' }, /milliseconds above 0/],
  ])('a mistake like %j is an error', (options, message) => {
    expect(() => new Registry(options)).toThrow(message);
  });
});

describe('collectors', () => {
  it('may be sync, async or generators, and are not changed', async () => {
    const registry = new Registry();
    const cached = family('gauge', 'b', { labels: { k: 2 }, value: 1 }, { labels: { k: 1 }, value: 2 });
    Object.freeze(cached.points);
    registry.register({ collect: async () => [family('gauge', 'c', { value: 3 })].values() });
    registry.register(giving('cached', Object.freeze(cached)));
    registry.register({
      *collect() {
        yield family('gauge', 'a', { value: 4 });
      },
    });
    for (const page of await Promise.all([served(registry), served(registry)])) {
      expect(Object.entries(page)).toEqual([
        ['a', 4],
        ['b{k="1"}', 2],
        ['b{k="2"}', 1],
        ['c', 3],
      ]);
    }
  });

  it.each([
    ['throws', () => JSON.parse('{'), /failed: .*JSON/],
    ['rejects', () => Promise.reject('down'), /failed: down/],
    ['hangs', () => new Promise(() => {}), /did not answer within 20 ms/],
    ['gives nothing', () => undefined, /gave undefined, not a list of families/],
    [
      'throws half way',
      function* () {
        yield family('gauge', 'half', { value: 1 });
        throw new Error('late');
      },
      /failed: late/,
    ],
    ['gives no series', () => [constantFamily({ type: 'gauge', name: 'x', help })], /"x" needs series to be a list/],
    ['names a state set with a colon', () => [family('stateset', 'a:b', { states: { on: true } })], /may hold no ":"/],
    ['gives no type', () => [{ name: 'x', help, points: [] }], /family "x" has undefined for a type/],
    [
      'gives no value',
      () => [{ name: 'x', type: 'counter', help, points: [{ labels: {} }] }],
      /series x has undefined for a value/,
    ],
    [
      'gives its own le',
      () => [family('histogram', 'x', { labels: { le: 1 }, buckets: [], count: 0, sum: 0 })],
      /label "le"/,
    ],
    [
      'gives a false bound',
      () => [
        {
          name: 'x',
          type: 'histogram',
          help,
          points: [{ labels: {}, buckets: [{ le: { value: 1, text: '"' }, count: 1 }] }],
        },
      ],
      /has a bound/,
    ],
  ])('one that %s fails the scrape by name, or is skipped', async (_, collect, message) => {
    const [strict, lenient] = [watched({ timeout: 20 }), watched({ timeout: 20, onError: 'skip' })];
    for (const { registry } of [strict, lenient]) {
      registry.gauge({ name: 'rest', help });
      registry.register({ name: 'queues', collect });
    }
    const error = await strict.registry.metrics().catch((caught) => caught);
    expect(error.message).toMatch(/collector "queues"/);
    expect(error.message).toMatch(message);
    expect(await served(lenient.registry)).toEqual({ rest: 0 });
    expect(lenient.problems).toEqual([{ code: error.code, message: error.reason }]);
  });

  it('a shared read is aborted only when the last scrape gives up', async () => {
    const registry = new Registry();
    const signals = [];
    registry.register({ collect: ({ signal }) => (signals.push(signal), new Promise(() => {})) });
    const [short, long] = [registry.gather({ timeout: 5 }), registry.gather({ timeout: 300 })];
    await expect(short).rejects.toThrow(/within 5 ms/);
    expect(signals.map(({ aborted }) => aborted)).toEqual([false]);
    await expect(long).rejects.toThrow(/within 300 ms/);
    expect(signals[0].aborted).toBe(true);
  });

  it('a read that never settles is given up, although one scrape always overlaps the next', async () => {
    vi.useFakeTimers();
    onTestFinished(() => vi.useRealTimers());
    const registry = new Registry({ timeout: 10_000 });
    let calls = 0;
    registry.register({ collect: () => (++calls === 1 ? new Promise(() => {}) : []) });
    const scrapes = [];
    for (let i = 0; i < 5; i++) {
      scrapes.push(registry.gather().catch(({ code }) => code));
      await vi.advanceTimersByTimeAsync(7500);
    }
    expect(await Promise.all(scrapes)).toEqual([...Array(3).fill('PROMBRIDGE_TIMEOUT'), [], []]);
  });

  it('a scrape that has failed keeps no process alive for its other reads', () => {
    const printed = runScript(`
      const registry = new prombridge.Registry({ timeout: 600_000 });
      registry.register({ collect: () => new Promise(() => {}) });
      registry.register({ collect: () => Promise.reject(new Error('down')) });
      await registry.gather().catch(({ code }) => console.log(code, process.getActiveResourcesInfo().includes('Timeout')));`);
    expect(printed.trim()).toBe('PROMBRIDGE_COLLECTOR_FAILED false');
  });

  it('a generator is served under each view that it is registered on', async () => {
    const registry = new Registry();
    const collector = { collect: () => [family('gauge', 'g', { value: 1 })].values() };
    for (const prefix of ['a', 'b']) registry.withPrefix(prefix).register(collector);
    expect(await served(registry)).toEqual({ a_g: 1, b_g: 1 });
  });

  it('a callback that removes a series and sets it again gives no repeat to an overlapping scrape', async () => {
    const { registry, problems } = watched();
    registry.gauge({
      name: 'g',
      help,
      labelNames: ['a'],
      collect() {
        this.remove('x');
        this.set({ a: 'x' }, 1);
      },
    });
    expect(await Promise.all([served(registry), served(registry)])).toEqual([{ 'g{a="x"}': 1 }, { 'g{a="x"}': 1 }]);
    expect(problems).toEqual([]);
  });

  it('a scrape that overlaps another still sees what was counted before it began', async () => {
    const registry = new Registry();
    const counter = registry.counter({ name: 'c_total', help });
    registry.register({ collect: () => sleep(10, []) });
    const first = registry.encode('text');
    counter.inc();
    expect(await served(registry)).toEqual({ c_total: 1 });
    const { body } = await first;
    const copy = Buffer.from(body);
    counter.inc();
    await registry.encode('text');
    expect(copy.equals(body)).toBe(true);
  });

  it('can be taken out again, and cannot be put in twice', async () => {
    const registry = new Registry();
    const collector = giving('twice', family('gauge', 'g', { value: 1 }));
    const registration = registry.register(collector);
    expect(() => registry.register(collector)).toThrow(/collector "twice" is already registered/);
    registration.dispose();
    expect(await registry.metrics()).toBe('');
    expect(() => registry.register({})).toThrow(/takes a collector/);
    expect(() => registry.register(registry.gauge({ name: 'own', help }))).toThrow(/"own" is already registered/);
  });

  it('a mended fault is one process warning, however often it recurs', async () => {
    const registry = new Registry();
    registry.register(giving('twins', family('gauge', 'g', { value: 1 }, { value: 2 })));
    const warnings = [];
    const listener = (warning) => warnings.push(warning.code);
    process.on('warning', listener);
    expect([await served(registry), await served(registry)]).toEqual([{ g: 1 }, { g: 1 }]);
    process.emitWarning('end', { code: 'END' });
    while (!warnings.includes('END')) await once(process, 'warning');
    process.off('warning', listener);
    expect(warnings).toEqual(['PROMBRIDGE_DUPLICATE_SERIES', 'END']);
  });
});

describe('conflicts', () => {
  const histogram = family('histogram', 'x', { buckets: [], count: 1, sum: 1 });
  it.each([
    ['one series', family('gauge', 'x', { value: 1 }), family('gauge', 'x', { labels: { a: '' }, value: 2 })],
    ['two types', family('gauge', 'x', { value: 1 }), family('summary', 'x')],
    ['a name after naming', family('counter', 'x_total', { value: 1 }), family('counter', 'x')],
    ['a sample of a histogram', histogram, family('gauge', 'x_count', { value: 2 })],
  ])('over %s name both sources, and the first wins where errors are skipped', async (_, first, second) => {
    const [strict, lenient, alone] = ['fail', 'skip', 'fail'].map((onError) =>
      watched({ naming: 'standard', onError }),
    );
    for (const { registry } of [strict, lenient, alone]) registry.register(giving('app', first));
    for (const { registry } of [strict, lenient]) registry.register(giving('plugin', second));
    await expect(strict.registry.metrics()).rejects.toThrow(/CONFLICT: .*"app".*"plugin"/);
    expect(await served(lenient.registry)).toEqual(await served(alone.registry));
    expect(lenient.problems).toHaveLength(1);
  });
});

it('the page is sorted whatever the order of series, as they come and go', async () => {
  const batches = fc.array(fc.tuple(fc.nat(6000), fc.nat(6000)), { minLength: 1, maxLength: 3 });
  const property = fc.asyncProperty(batches, async (drawn) => {
    const registry = new Registry();
    const gauge = registry.gauge({ name: 'g', help, labelNames: ['id'] });
    const ids = new Set();
    for (const [added, removed] of drawn) {
      for (let i = 0; i < added; i++) gauge.set({ id: (i * 7919) % 10007 }, ids.add((i * 7919) % 10007).size);
      for (let id = 0; id < removed; id++) if (ids.delete(id)) gauge.remove(id);
      expect(Object.keys(await served(registry)).join()).toBe(
        [...ids]
          .map((id) => `g{id="${id}"}`)
          .sort()
          .join(),
      );
    }
  });
  await fc.assert(property, { seed: 2, numRuns: 12, unbiased: true });
});

it('a large scrape lets the event loop turn, and each histogram agrees with itself', async () => {
  const registry = new Registry();
  const histogram = registry.histogram({ name: 'h', help, labelNames: ['id'] });
  const observeAll = () => {
    for (let id = 0; id < 30_000; id++) histogram.observe({ id }, 1);
  };
  observeAll();
  // A clock that runs fast, so that slices end whatever the speed of the machine.
  let now = Date.now();
  const clock = vi.spyOn(Date, 'now').mockImplementation(() => (now += 1));
  onTestFinished(() => clock.mockRestore());
  let turns = 0;
  const interval = setInterval(() => (turns++, observeAll()), 0);
  const [{ points }] = await registry.gather();
  clearInterval(interval);
  expect(turns).toBeGreaterThan(0);
  expect(points.filter(({ buckets, count, sum }) => buckets.at(-1).count !== count || sum !== count)).toEqual([]);
});

it('a clash with a created time, and a prefix that makes a name reserved, are errors when registering', () => {
  const registry = new Registry();
  const scope = registry.scope();
  scope.counter({ name: 'jobs_total', help, created: true });
  expect(() => registry.gauge({ name: 'jobs_created', help })).toThrow(/both write the series "jobs_created"/);
  scope.dispose();
  expect(registry.gauge({ name: 'jobs_created', help }).name).toBe('jobs_created');
  expect(() => registry.withPrefix('_').gauge({ name: '_x', help })).toThrow(/"__x" cannot be/);
});

it('refuses an escaping scheme that it does not know', async () => {
  await expect(new Registry().encode('text', { escaping: 'utf8' })).rejects.toThrow(/escaping .* not "utf8"/);
});

it('a histogram and a metric named like its count clash when registering only if their labels are the same', async () => {
  const { registry } = watched();
  registry.histogram({ name: 'x', help, labelNames: ['a', 'b'] }).observe({ a: 1, b: 2 }, 1);
  expect(() => registry.gauge({ name: 'x_count', help, labelNames: ['b', 'a'] })).toThrow(/both write the series/);
  registry.gauge({ name: 'x_count', help, labelNames: ['c'] }).set({ c: 3 }, 9);
  expect(await served(registry)).toMatchObject({ 'x_count{a="1",b="2"}': 1, 'x_count{c="3"}': 9 });
});
