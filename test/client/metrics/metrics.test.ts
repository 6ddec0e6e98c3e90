import client from 'prom-client';
import { describe, expect, it } from 'vitest';
import { constantFamily, exponentialBuckets, linearBuckets, Registry } from '../../../src/index.js';
import { storedSeries } from '../../stored-series.js';

const help = 'Help.';
const openMetrics = async (registry) => new TextDecoder().decode((await registry.encode('openmetrics')).body);

describe('bad values', () => {
  it.each([
    ['counter', 'inc', [-1, NaN, Infinity, '', '5', 5n]],
    ['gauge', 'set', [undefined, '5', null]],
    ['gauge', 'inc', ['5', null]],
    ['gauge', 'dec', ['five']],
    ['histogram', 'observe', [NaN, Infinity, undefined, '5']],
    ['summary', 'observe', [NaN, -Infinity, undefined, '5']],
    ['stateSet', 'set', ['off', ['on', 'off'], 1]],
  ])('%s.%s names the metric and changes nothing', async (type, method, values) => {
    const registry = new Registry({ naming: 'legacy' });
    const metric = registry[type]({ name: 'm', help, labelNames: ['a'], states: ['on'] });
    const good = type === 'stateSet' ? 'on' : 1;
    metric[method]({ a: 'old' }, good);
    const before = await registry.metrics();
    for (const value of values) {
      for (const a of ['old', 'new']) {
        expect(() => metric[method]({ a }, value)).toThrow(/PROMBRIDGE_INVALID_VALUE: \w+ "m" takes/);
        expect(() => metric.labels(a)[method](value)).toThrow(/PROMBRIDGE_INVALID_VALUE: \w+ "m" takes/);
      }
    }
    expect(() => metric[method]({ a: 'old', b: 1 }, good)).toThrow(/"m" has no label "b". Its labelNames: "a"/);
    expect(() => metric[method]({ b: 1 }, good)).toThrow(/"m" has no label "b"/);
    expect(() => metric.labels('x', 'y')).toThrow(/"m" takes 1 label values \(a\), not 2/);
    expect(await registry.metrics()).toBe(before);
  });

  it.each([
    ['histogram', { buckets: [5, 1] }, /"m" needs buckets in ascending order, each once, but 1 follows 5/],
    ['histogram', { buckets: [1, 1] }, /1 follows 1/],
    ['histogram', { buckets: [NaN] }, /"m" needs buckets to be numbers, not NaN/],
    ['histogram', { labelNames: ['le'] }, /"m" sets the label "le" itself/],
    ['histogram', { native: { schema: 9 } }, /native.schema to be a whole number from -4 to 8, not 9/],
    ['summary', { labelNames: ['quantile'] }, /sets the label "quantile" itself/],
    ['summary', { percentiles: [50] }, /percentiles to be from 0 to 1, not 50/],
    ['stateSet', { states: ['a', 'a'] }, /states to be a list of different names/],
    ['gauge', { name: 'a-b' }, /"a-b" cannot be the name of a gauge/],
    ['gauge', { name: '__m' }, /reserves names that start with "__"/],
    ['gauge', { labelNames: ['__proto__'] }, /"__proto__" cannot be a label of gauge "m"/],
    ['gauge', { help: undefined }, /needs help to be a string/],
    ['gauge', { unit: 'seconds' }, /its name must end in "_seconds"/],
    ['gauge', { aggregator: 'median' }, /aggregator to be one of/],
    ['gauge', { collect: 5 }, /collect to be a function/],
    ['gauge', { maxSeries: 0 }, /maxSeries to be at least 1/],
  ])('a %s with %j is refused', async (type, options, message) => {
    const registry = new Registry();
    expect(() => registry[type]({ name: 'm', help, ...options })).toThrow(message);
    expect(await registry.metrics()).toBe('');
  });
});

describe('calls that prom-client takes by accident', () => {
  it('work here too', async () => {
    const registry = new Registry({ naming: 'legacy' });
    const [c, g, h] = ['counter', 'gauge', 'histogram'].map((type) =>
      registry[type]({ name: type[0], help, buckets: [] }),
    );
    c.inc(null);
    c.inc(false);
    [2, 3].forEach(c.labels(null).inc);
    g.dec('5');
    h.observe(undefined, 2);
    h.zero();
    h.observe(null, 3);
    expect(storedSeries(await registry.metrics())).toEqual({
      c: 6,
      g: -5,
      'h_bucket{le="+Inf"}': 1,
      h_sum: 3,
      h_count: 1,
    });
  });

  it('include falsy labels, and counts that are text', async () => {
    const [old, registry] = [new client.Registry(), new Registry()];
    const options = { name: 's', help, maxAgeSeconds: '60', ageBuckets: '5' };
    for (const summary of [new client.Summary({ ...options, registers: [old] }), registry.summary(options)]) {
      for (const labels of [false, '', null]) summary.observe(labels, 2);
    }
    expect(storedSeries(await registry.metrics())).toEqual(storedSeries(await old.metrics()));
    expect(linearBuckets(1, 2, '3')).toEqual(client.linearBuckets(1, 2, '3'));
    expect(exponentialBuckets(1, 2, '3')).toEqual(client.exponentialBuckets(1, 2, '3'));
  });

  it('reads the labels of a timer when it ends', async () => {
    const registry = new Registry();
    const labels = {};
    const end = registry.histogram({ name: 'h', help, labelNames: ['status'] }).startTimer(labels);
    labels.status = 200;
    end();
    expect(storedSeries(await registry.metrics())).toHaveProperty(['h_count{status="200"}'], 1);
  });
});

describe('series', () => {
  it('are one however their labels are ordered, typed or left empty, and keep no hold on the object given', async () => {
    const registry = new Registry();
    const c = registry.counter({ name: 'c_total', help, labelNames: ['a', 'constructor'] });
    const reused = { a: 1 };
    for (const labels of [reused, { a: '1', constructor: '' }, { constructor: '', a: 1n }]) c.inc(labels);
    reused.a = undefined;
    c.inc(reused);
    expect(storedSeries(await registry.metrics())).toEqual({ 'c_total{a="1"}': 3, 'c_total{a="undefined"}': 1 });
  });

  it('past maxSeries share one overflow series, which is reported', async () => {
    const problems = [];
    const registry = new Registry({ onProblem: (problem) => problems.push(problem) });
    const c = registry.withLabels({ app: 'x' }).counter({ name: 'c_total', help, labelNames: ['user'], maxSeries: 2 });
    for (const user of [1, 2, 3, 4, 1]) c.inc({ user });
    c.labels(5).inc();
    c.remove(2);
    c.inc({ user: 6 });
    expect(storedSeries(await registry.metrics())).toEqual({
      'c_total{app="x",user="1"}': 2,
      'c_total{app="x",user="6"}': 1,
      'c_total{app="x",prombridge_overflow="true"}': 3,
    });
    expect(problems).toMatchObject([{ code: 'PROMBRIDGE_SERIES_OVERFLOW', metric: 'c_total' }]);
  });

  it.each([
    ['calls', (gauge, k) => ({ inc: () => gauge.inc({ k }), dec: () => gauge.dec({ k }) })],
    ['children', (gauge, k) => ({ inc: () => gauge.labels(k).inc(), dec: () => gauge.labels(k).dec() })],
  ])('of a capped gauge come back to zero through %s, although a place was freed in between', async (_, of) => {
    const registry = new Registry({ onProblem() {} });
    const busy = registry.gauge({ name: 'busy', help, labelNames: ['k'], maxSeries: 1 });
    for (const k of ['a', 'b']) of(busy, k).inc();
    busy.remove('a');
    of(busy, 'b').dec();
    of(busy, 'c').inc();
    expect(storedSeries(await registry.metrics())).toEqual({ 'busy{prombridge_overflow="true"}': 0, 'busy{k="c"}': 1 });
  });

  it('that come back after a reset start from zero, and count toward maxSeries like new ones', async () => {
    const registry = new Registry({ onProblem() {} });
    const c = registry.counter({ name: 'c_total', help, labelNames: ['k'], maxSeries: 2 });
    for (const k of ['a', 'b']) c.inc({ k }, 5);
    c.reset();
    c.remove('b');
    for (const k of ['c', 'a', 'b']) c.inc({ k });
    expect(storedSeries(await registry.metrics())).toEqual({
      'c_total{k="a"}': 1,
      'c_total{k="c"}': 1,
      'c_total{prombridge_overflow="true"}': 1,
    });
  });

  it('are set by a callback that is assigned to collect, which may wrap the one before', async () => {
    const registry = new Registry();
    const depth = registry.gauge({ name: 'depth', help, collect: () => depth.inc(1) });
    const before = depth.collect;
    depth.collect = async function () {
      before.call(this);
      this.inc(10);
    };
    expect(await registry.sampleValue('depth')).toBe(11);
    expect((await depth.get()).values[0].value).toBe(22);
  });

  it('are not lost when another scrape empties the metric to fill it again', async () => {
    const registry = new Registry();
    const gates = [];
    const wait = () => new Promise((resolve) => gates.push(resolve));
    registry.gauge({
      name: 'g',
      help,
      labelNames: ['a'],
      async collect() {
        this.reset();
        await wait();
        this.set({ a: 'x' }, 1);
      },
    });
    registry.register({ collect: () => wait().then(() => []) });
    const first = registry.metrics();
    gates[0]();
    await new Promise(setImmediate);
    const second = registry.metrics();
    gates[1]();
    expect(storedSeries(await first)).toEqual({ 'g{a="x"}': 1 });
    gates[2]();
    await second;
  });
});

it('OpenMetrics carries units, exemplars, created times, infos and state sets', async () => {
  const registry = new Registry();
  registry.counter({ name: 'sent_bytes_total', help, unit: 'bytes', created: true }).inc(5, { trace: 'a' });
  registry.histogram({ name: 'h', help, buckets: [1, Infinity] }).observe(2, { trace: 7 });
  const build = registry.info({ name: 'build', help, labelNames: ['version'] });
  build.set({ version: '1' });
  build.set({ version: '2' });
  registry.stateSet({ name: 'mode', help, states: ['on', 'off'] }).set('off');
  expect((await openMetrics(registry)).replace(/\d{10}(\.\d+)?/g, 'NOW').replace(/# HELP.*\n/g, '')).toBe(`\
# TYPE build info
build_info{version="2"} 1
# TYPE h histogram
h_bucket{le="1"} 0
h_bucket{le="+Inf"} 1 # {trace="7"} 2 NOW
h_sum 2
h_count 1
# TYPE mode stateset
mode{mode="on"} 0
mode{mode="off"} 1
# TYPE sent_bytes counter
# UNIT sent_bytes bytes
sent_bytes_total 5 # {trace="a"} 5 NOW
sent_bytes_created NOW
# EOF
`);
  expect(storedSeries(await registry.metrics())).toEqual(storedSeries(await openMetrics(registry)));
});

describe('constantFamily', () => {
  const served = async (family) => {
    const registry = new Registry();
    registry.register({ collect: () => [constantFamily({ name: 'm', help, ...family })] });
    return storedSeries(await registry.metrics());
  };

  it.each([
    ['counter', { labels: { a: 1 }, value: 5n }, { 'm_total{a="1"}': 5 }],
    ['gauge', { value: true }, { m: 1 }],
    ['unknown', { value: -1 }, { m: -1 }],
    ['info', { labels: { v: 'x' } }, { 'm_info{v="x"}': 1 }],
    ['stateset', { states: { on: true, off: false } }, { 'm{m="on"}': 1, 'm{m="off"}': 0 }],
    ['summary', { quantiles: [[0.5, 2]], count: 3, sum: 4 }, { 'm{quantile="0.5"}': 2, m_count: 3, m_sum: 4 }],
    [
      'histogram',
      {
        buckets: new Map([
          [2, 2],
          [1, 1],
        ]),
        count: 3,
        sum: 4,
      },
      { 'm_bucket{le="1"}': 1, 'm_bucket{le="2"}': 2, 'm_bucket{le="+Inf"}': 3, m_count: 3, m_sum: 4 },
    ],
    ['gaugehistogram', { buckets: [], count: 3, sum: 4 }, { 'm_bucket{le="+Inf"}': 3, m_gcount: 3, m_gsum: 4 }],
  ])('builds a %s', async (type, series, expected) => {
    expect(await served({ type, series: [series] })).toEqual(expected);
  });

  it.each([
    ['gauge', {}, /gauge "m" takes a number, a boolean or a bigint, not undefined/],
    ['counter', { value: -1 }, /counter "m" takes a value of 0 or more/],
    ['histogram', { buckets: [[1, 5]], count: 3, sum: 4 }, /never fall, at le="\+Inf" too, not 3/],
    ['meter', {}, /"m" has the type "meter"/],
  ])('refuses a bad %s', async (type, series, message) => {
    await expect(served({ type, series: [series] })).rejects.toThrow(message);
  });
});
