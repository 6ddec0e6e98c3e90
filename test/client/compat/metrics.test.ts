import promClient from 'prom-client';
import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import * as client from '../../../src/prom-client.js';
import { declaredTypes, storedSeries } from '../../stored-series.js';

const { Counter, Gauge, Histogram, Summary, register } = client;
const help = 'Help.';
const served = async () => storedSeries(await register.metrics());

let warnings: string[];
beforeEach(() => {
  warnings = [];
  vi.spyOn(process, 'emitWarning').mockImplementation((message, { code }) => void warnings.push(`${code} ${message}`));
});
afterEach(() => {
  vi.restoreAllMocks();
  vi.useRealTimers();
  register.clear();
  promClient.register.clear();
});

/** Runs the same code on both libraries, and expects the same series. */
async function expectSameSeries(program) {
  program(client);
  program(promClient);
  expect(await served()).toEqual(storedSeries(await promClient.register.metrics()));
}

describe('what applications do', () => {
  it('subclasses a gauge with a collect method and fields of any name', async () => {
    class Queue extends Gauge {
      native = 4;
      series = 3;
      async collect() {
        this.set(await Promise.resolve(this.native + this.series));
      }
    }
    new Queue({ name: 'waiting', help });
    expect(await served()).toEqual({ waiting: 7 });
  });

  it('serves what an overridden get returns', () =>
    expectSameSeries((library) => {
      class Doubled extends library.Gauge {
        async get() {
          const rows = await super.get();
          return { ...rows, values: rows.values.map((row) => ({ ...row, value: row.value * 2 })) };
        }
      }
      new Doubled({ name: 'doubled', help }).set(2);
    }));

  it('renames a metric after making it', () =>
    expectSameSeries((library) => (new library.Counter({ name: 'jobs', help }).name = 'shop_jobs')));

  it('passes unknown and undefined options', async () => {
    const options = {
      unit: 'bytes',
      maxSeries: 1,
      created: true,
      buckets: undefined,
      registers: undefined,
      labels: [],
    };
    const size = new Histogram({ name: 'size', help, labelNames: ['a'], ...options });
    size.labels('x').observe(1);
    size.labels('y').observe(1);
    expect(Object.keys(await served())).toHaveLength(2 * 14);
  });

  it('takes the values when a read is called, not when it is awaited', async () => {
    const jobs = new Counter({ name: 'jobs', help, labelNames: ['id'] });
    for (let id = 0; id < 2000; id++) jobs.inc({ id }, 2);
    const reads = [register.metrics(), jobs.get(), register.getMetricsAsJSON()] as const;
    jobs.inc({ id: 1999 });
    register.resetMetrics();
    const [text, rows, [json]] = await Promise.all(reads);
    expect(Object.values(storedSeries(text))).toEqual(Array(2000).fill(2));
    expect([rows.values[1999], json.values[1999]]).toEqual(Array(2).fill({ labels: { id: 1999 }, value: 2 }));
  });

  it('shows children and timers to a spy', () => {
    vi.useFakeTimers({ toFake: ['hrtime'] });
    const labelNames = ['a', 'b'];
    const counter = new Counter({ name: 'c', help, labelNames });
    const inc = vi.spyOn(counter, 'inc');
    counter.labels('x', 'y').inc(2);
    expect(inc.mock.calls).toEqual([[{ a: 'x', b: 'y' }, 2]]);
    for (const [Class, method] of [
      [Histogram, 'observe'],
      [Summary, 'observe'],
      [Gauge, 'set'],
    ] as const) {
      const metric = new Class({ name: 'm', help, labelNames, registers: [] });
      const end = metric.startTimer({ a: 'x' });
      const spy = vi.spyOn(Class.prototype, method as never);
      vi.advanceTimersByTime(500);
      end({ b: 'y' });
      metric.labels('x', 'y')[method](0.5);
      expect(spy.mock.calls).toEqual(Array(2).fill([{ a: 'x', b: 'y' }, 0.5]));
    }
  });

  it("fills in a timer's labels while it runs, and gives numbers back as numbers", async () => {
    const duration = new Summary({ name: 'duration', help, labelNames: ['route', 'code'], percentiles: [] });
    const labels: { route?: string } = {};
    const end = duration.startTimer(labels);
    labels.route = '/';
    end({ code: 200 });
    expect((await duration.get()).values.at(-1)).toMatchObject({ labels: { route: '/', code: 200 }, value: 1 });
  });

  it('removes series through hashMap', () =>
    expectSameSeries((library) => {
      const [some, all] = ['some', 'all'].map((name) => new library.Gauge({ name, help, labelNames: ['a'] }));
      for (const a of ['x', 'y']) for (const gauge of [some, all]) gauge.set({ a }, 1);
      delete some.hashMap['a:x,'];
      all.hashMap = {};
      all.set({ a: 'z' }, some._getValue({ a: 'y' }) + some._getValue({ a: 'x' }));
    }));

  it('sets a counter through hashMap', () =>
    expectSameSeries((library) => (new library.Counter({ name: 'jobs', help }).hashMap[''].value = 7)));

  it.each([(gauge) => gauge.reset(), (gauge) => (gauge.hashMap = {})])('reads the hashMap from before %s', (empty) =>
    expectSameSeries((library) => {
      const gauge = new library.Gauge({ name: 'waiting', help, labelNames: ['a'] });
      gauge.set({ a: 'x' }, 2);
      const before: Record<string, { labels: object; value: number }> = gauge.hashMap;
      empty(gauge);
      for (const { labels, value } of Object.values(before)) gauge.inc(labels, value + 1);
    }),
  );

  it('creates the first series in an overridden reset', () =>
    expectSameSeries((library) => {
      class Queues extends library.Gauge {
        reset() {
          super.reset();
          this.set({ queue: 'mail' }, 0);
        }
      }
      new Queues({ name: 'waiting', help, labelNames: ['queue'] });
    }));

  it('serves a gauge as a counter, to be able to set it', async () => {
    const exposition = (library) => {
      const registry = new library.Registry(library.openMetricsContentType);
      Object.assign(new library.Gauge({ name: 'bytes', help, registers: [registry] }), { type: 'counter' }).set(5);
      return registry.metrics();
    };
    expect(await exposition(client)).toBe(await exposition(promClient));
  });

  it("reads a summary's default percentiles", () => {
    const [ours, theirs] = [client, promClient].map((library) => new library.Summary({ name: 's', help }));
    expect(ours).toHaveProperty('percentiles', Reflect.get(theirs, 'percentiles'));
  });

  it("compares a metric's type with MetricType", async () => {
    const names = ['Counter', 'Gauge', 'Histogram', 'Summary'] as const;
    for (const name of names) new client[name]({ name, help });
    const types = (await register.getMetricsAsJSON()).map(({ type }) => type);
    expect(types).toEqual(names.map((name) => client.MetricType[name]));
  });

  it('writes text outside ASCII, and leaves an earlier result alone', async () => {
    const city = new Gauge({ name: 'city', help, labelNames: ['name'] });
    city.set({ name: 'Oslo' }, 1);
    const first = await register.metrics();
    city.reset();
    city.set({ name: 'Köln 東京' }, 2);
    expect([await served(), storedSeries(first)]).toEqual([
      { 'city{name="Köln 東京"}': 2 },
      { 'city{name="Oslo"}': 1 },
    ]);
  });

  it('rejects with the error that collect threw', async () => {
    const error = new Error('database is down');
    new Gauge({ name: 'rows', help, collect: () => Promise.reject(error) });
    await expect(register.metrics()).rejects.toBe(error);
  });

  it('shares one slow collect between overlapping scrapes', async () => {
    const jobs = new Counter({ name: 'jobs', help });
    const collect = async () => (jobs.reset(), jobs.inc(await new Promise((done) => setTimeout(done, 5, 100))));
    Object.assign(jobs, { collect });
    expect(await Promise.all([served(), served()])).toEqual([{ jobs: 100 }, { jobs: 100 }]);
  });

  it('keeps exemplars in an OpenMetrics registry', async () => {
    vi.useFakeTimers({ now: 5000, toFake: ['Date'] });
    const registers = [new client.Registry(client.openMetricsContentType)];
    const jobs = new Counter({ name: 'jobs', help, enableExemplars: true, registers });
    jobs.inc({ value: 2, exemplarLabels: { trace: 'a' } });
    expect(await registers[0].metrics()).toContain('jobs_total 2 # {trace="a"} 2 5\n');
    expect(() => jobs.inc({ exemplarLabels: { trace: 'a'.repeat(128) } })).toThrow(RangeError);
    expect(() => new Counter({ name: 'jobs', help, enableExemplars: true })).toThrow('only on OpenMetrics');
  });
});

describe('faults that prom-client accepts', () => {
  it('sorts buckets, drops those that are repeated or not numbers, and says so', async () => {
    new Histogram({ name: 'h', help, buckets: [5, 1, 1, NaN, Infinity] }).observe(3);
    expect(await served()).toEqual({
      'h_bucket{le="1"}': 0,
      'h_bucket{le="5"}': 1,
      'h_bucket{le="+Inf"}': 1,
      h_sum: 3,
      h_count: 1,
    });
    expect(warnings).toEqual([expect.stringContaining('histogram "h" has the buckets 5, 1, 1, NaN, Infinity')]);
  });

  it.each([
    ['unset_start', () => client.exponentialBuckets(NaN, 2, 3), []],
    ['unset_factor', () => client.exponentialBuckets(1, undefined as never, 3), ['1']],
    ['unset_count', () => client.linearBuckets(1, 2, undefined as never), []],
    ['with_spaces', () => '0.1, 0.5'.split(','), ['0.1', '0.5']],
  ])('repairs buckets that come from the environment: %s', async (name, buckets, bounds) => {
    new Histogram({ name, help, buckets: buckets() as number[] });
    expect((await register.metrics()).match(/(?<=le=")[^"]+/g)).toEqual([...bounds, '+Inf']);
    expect(warnings).toEqual([expect.stringContaining('PROMBRIDGE_BOUNDS_MENDED')]);
  });

  it('does not let NaN ruin a counter, or an unknown aggregator stop the start', async () => {
    const jobs = new Counter({ name: 'nan', help, aggregator: 'avg' as never });
    for (const value of [2, NaN, '']) jobs.inc(value as number);
    expect(await served()).toEqual({ nan: 2 });
    expect(warnings).toEqual([
      expect.stringMatching(/^PROMBRIDGE_OPTION_MENDED .* aggregator "avg"/),
      expect.stringMatching(/^PROMBRIDGE_INVALID_VALUE .* by NaN/),
    ]);
  });

  it("checks a counter's child only when it is used", () => {
    const child = new Counter({ name: 'c', help }).labels({ unknown: 'x' });
    expect(() => child.inc()).toThrow('has no label "unknown"');
  });

  it('serves percentiles above 1, and names that start with two underscores', () =>
    expectSameSeries((library) => {
      new library.Summary({ name: '__s', help, labelNames: ['__a'], percentiles: [95, 50] }).observe({ __a: 'x' }, 3);
    }));

  it('does not slide a window that has no ageBuckets', () => {
    vi.useFakeTimers({ toFake: ['Date'] });
    return expectSameSeries((library) => {
      new library.Summary({ name: 's', help, maxAgeSeconds: 1 }).observe(3);
      vi.advanceTimersByTime(60_000);
    });
  });

  it('names a default label that would fail the scrape', async () => {
    new Gauge({ name: 'g', help });
    register.setDefaultLabels({ 'a-b': 'x' });
    await expect(register.metrics()).rejects.toThrow('default label "a-b"');
  });
});

describe('default metrics', () => {
  it("has prom-client's metrics, types, aggregators and label names", async () => {
    const described = async (library) => {
      library.collectDefaultMetrics({ prefix: 'shop', labels: { shard: 0 } });
      const metrics = library.register.getMetricsAsArray();
      const declared = metrics.map((m) => [
        m.name,
        [m.aggregator, m.labelNames.toSorted(), m instanceof library.Gauge],
      ]);
      const text = await library.register.metrics();
      expect(storedSeries(text)['shopprocess_cpu_seconds_total{shard="0"}']).toBeGreaterThan(0);
      return [Object.fromEntries(declared), declaredTypes(text), library.collectDefaultMetrics.metricsList];
    };
    expect(await described(client)).toEqual(await described(promClient));
  });

  it("lets the given labels replace a metric's own, as prom-client does", async () => {
    const described = async (library) => {
      library.collectDefaultMetrics({ labels: { version: '1.2.3', space: 'eu' }, gcDurationBuckets: [1, 2] });
      const series = Object.keys(storedSeries(await library.register.metrics()));
      const { buckets } = library.register.getSingleMetric('nodejs_gc_duration_seconds');
      return [series.filter((name) => /^nodejs_(version|heap_space)/.test(name)).sort(), buckets];
    };
    expect(await described(client)).toEqual(await described(promClient));
    expect(warnings).toEqual([]);
  });

  it('reads the process once per scrape, and refuses to be registered twice', async () => {
    client.collectDefaultMetrics();
    expect(() => client.collectDefaultMetrics()).toThrow('has already been registered');
    register.removeSingleMetric('process_open_fds');
    const cpuUsage = vi.spyOn(process, 'cpuUsage');
    const scrapes = await Promise.all([served(), served()]);
    expect(cpuUsage).toHaveBeenCalledTimes(2);
    expect(scrapes[0]).not.toHaveProperty('process_open_fds');
  });
});
