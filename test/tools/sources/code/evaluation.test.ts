import { expect, it } from 'vitest';
import { declared, read, registered, type Files } from './services.js';

const SERVICES: Record<string, string | Files> = {
  'constants, enums, templates and spreads': `
    enum Label { Lane = 'lane', Dock = 'dock' }
    namespace Names { export const base = 'de' + 'pot'; }
    const shared = { labelNames: [...Object.values(Label), 'size'] as const };
    const { base, unit = 'bytes' } = Names as any;
    new Gauge({ name: \`\${base}_load_\${unit}\`, help: 'h', ...shared });
    new Gauge({ name: ['Depot', 'open-doors'].join('_').toLowerCase().replace(/-/g, '_'), help: 'h' });`,
  'default and generated bounds': `
    new Histogram({ name: 'a', help: 'h' });
    new Summary({ name: 'b', help: 'h' });
    new Histogram({ name: 'c', help: 'h', buckets: [0, ...client.exponentialBuckets(0.1, 3, 4)] });
    new Histogram({ name: 'd', help: 'h', buckets: client.linearBuckets(0.1, 0.1, 3).map((n) => n * 1000) });
    new Histogram({ name: 'e', help: 'h', buckets: Array.from({ length: 3 }, (_, i) => Math.pow(2, i)) });
    function powers(n) { const all = []; for (let i = 1; i <= n; i++) all.push(10 ** i); return all; }
    new Histogram({ name: 'f', help: 'h', buckets: powers(3) });`,
  'imports, re-exports and JSON': {
    'main.ts': `import { Counter as C } from 'prom-client'; import lib, * as all from './lib/index.js'; import pkg from './package.json';
      new C({ name: pkg.name + lib + all.names.JOBS, help: 'h', labelNames: all.tags });`,
    'lib/index.ts': `export * from './labels'; export * as names from './names'; export default '_x_';`,
    'lib/labels.ts': `const own = ['queue']; export { own as tags };`,
    'lib/names.ts': `export const JOBS = 'jobs';`,
    'package.json': '{ "name": "depot" }',
  },
  'CommonJS exports that are filled in later': {
    'main.js': `const config = require('./config'); const make = require('./make'); make(config.names.jobs); make.gauge('depth');`,
    'config.js': `const config = exports; config.PREFIX = 'a_'; config.names = {}; config.names.jobs = 'jobs'; config.PREFIX = process.env.UNSET_PREFIX || 'b_';`,
    'make.js': `const { PREFIX } = require('./config'); module.exports = make;
      function make(name) { return new Counter({ name: PREFIX + name, help: 'h' }); }
      module.exports.gauge = (name) => new Gauge({ name, help: 'h' });`,
  },
  'wrappers of wrappers, with defaults': `
    const make = (Type, { name, labels = ['a'], ...rest }) => new Type({ name: 'x_' + name, labelNames: labels, ...rest });
    const counter = (name, help, ...labels) => make(Counter, { name, help, labels });
    counter('one', 'h', 'p', 'q'); counter('two', 'h'); make(Histogram, { name: 'three', help: 'h', buckets: [1] });`,
  'a wrapper that changes its options': `
    function addPrefix(options) { options.name = 'x_' + options.name; options.labelNames ??= []; options.labelNames.push('z'); return new Gauge(options); }
    addPrefix({ name: 'a', help: 'h' }); addPrefix({ name: 'b', help: 'h', labelNames: ['y'] });`,
  'a variable that is built step by step': `
    function make(name, isCounter) {
      let full = 'x_'; full += name; const labelNames = ['a'];
      if (isCounter) { full = full + '_total'; labelNames.push('b'); }
      return isCounter ? new Counter({ name: full, help: 'h', labelNames }) : new Gauge({ name: full, help: 'h', labelNames });
    }
    make('one', true); make('two', false);`,
  'a list that grows after it is put in the options': `
    const labelNames = []; const options = { name: 'a', help: 'h', labelNames }; labelNames.push('x'); new Gauge(options);`,
  'a switch on the type': `
    function make(type, options) {
      switch (type) { case 'c': case 'counter': return new Counter(options); case 'gauge': return new Gauge(options); }
      if (options.buckets) return new Histogram(options);
      return new Summary(options);
    }
    make('c', { name: 'a', help: 'h' }); make('gauge', { name: 'b', help: 'h' });
    make('other', { name: 'c', help: 'h', buckets: [1] }); make('other', { name: 'd', help: 'h', percentiles: [0.5] });`,
  'a table of factories': `
    const factories = { counter: (o) => new Counter(o), gauge(o) { return new Gauge(o); } };
    for (const [type, name] of [['counter', 'a'], ['gauge', 'b']]) factories[type]({ name, help: 'h' });`,
  'tables in every kind of loop': `
    const rows = [{ type: 'Counter', name: 'a', labels: ['x'] }, { type: 'Gauge', name: 'b' }, { type: 'Gauge', name: 'c', off: true }];
    const make = (prefix, row) => new client[row.type]({ name: prefix + row.name, help: 'h', labelNames: row.labels || [] });
    for (const row of rows) { if (row.off) continue; new client[row.type]({ name: 'of_' + row.name, help: 'h' }); }
    for (let i = 0; i < rows.length; i++) make('count_', rows[i]);
    rows.filter((row) => !row.off).forEach((row, index) => make('each' + index + '_', row));
    rows.forEach(define); function define(row) { make('named_', row); }
    const table = { p: 'One.', q: 'Two.' };
    for (const key in table) new Gauge({ name: 'in_' + key, help: table[key] });
    Object.entries(table).reduce((all, [key, help]) => ({ ...all, [key]: new Gauge({ name: 'entry_' + key, help }) }), {});
    new Map([['m', 'Map.']]).forEach((help, name) => new Gauge({ name, help }));`,
  'a table that is filled by push': `
    const rows = []; for (const name of ['a', 'b']) rows.push({ name, help: 'h' }); rows.map((row) => new Gauge(row));`,
  'one call that makes several metrics': `
    function timed(name, withErrors) {
      for (const part of ['min', 'max']) new Gauge({ name: name + '_' + part, help: 'h' });
      if (withErrors) new Counter({ name: name + '_errors', help: 'h' });
    }
    timed('a', true); timed('b');`,
  'factories that close over a prefix': `
    const scoped = (prefix) => ({ counter: (name) => new Counter({ name: prefix + name, help: 'h' }) });
    const curried = (prefix) => (name) => new Gauge({ name: prefix + name, help: 'h' });
    const mail = scoped('mail_'); const { counter } = scoped('sms_'); const gauge = curried('g_');
    mail.counter('sent'); counter('failed'); gauge('one'); curried('h_')('two');`,
  'a wrapper that is passed around': `
    const make = (name) => new Gauge({ name, help: 'h' });
    function setUp(create) { create('a'); } setUp(make); make.call(null, 'b'); make.apply(null, ['c']);`,
  'two instances with their own prefixes': `
    class Scope {
      #suffix = '_total';
      constructor(private readonly prefix = 'main') {}
      counter(name: string) { return new Counter({ name: this.prefix + '_' + name + this.#suffix, help: 'h' }); }
      child(name: string) { return new Scope(this.prefix + '_' + name); }
    }
    class Mail { sent; constructor(scope: Scope) { this.sent = scope.counter('sent'); } }
    new Mail(new Scope('mail')); new Scope().counter('starts'); new Scope('a').child('b').counter('c');`,
  'a class hierarchy': {
    'main.ts': `import Base from './base';
      class Mail extends Base { get area() { return 'mail'; } constructor() { super({ labels: ['to'] }); this.gauge('queue'); } }
      class Sms extends Base { static NAME = 'cost'; get area() { return 'sms'; } cost = this.gauge(Sms.NAME); full(name) { return super.full(name) + '_x'; } }
      new Mail(); new Sms({});`,
    'base.ts': `export default abstract class Base {
      abstract get area(): string; labels;
      constructor({ labels }) { this.labels = labels ?? []; this.gauge('up'); }
      full(name) { return this.area + '_' + name; }
      protected gauge(name) { return new Gauge({ name: this.full(name), help: 'h', labelNames: this.labels }); } }`,
  },
  'a field that a subclass sets too late': `
    class Base { prefix = 'a_'; early = new Gauge({ name: this.prefix + 'early', help: 'h' }); start() { new Gauge({ name: this.prefix + 'late', help: 'h' }); } }
    class Sub extends Base { prefix = 'b_'; } new Sub().start();`,
  'a singleton with options': `
    class Metrics {
      static instance; options;
      constructor(options) { this.options = { prefix: 'x_', ...options }; this.gauge = this.gauge.bind(this); }
      static get() { if (!this.instance) this.instance = new Metrics({ prefix: 'y_' }); return this.instance; }
      gauge(name) { return new Gauge({ name: this.options.prefix + name, help: 'h' }); }
    }
    Metrics.get().gauge('a');`,
  'state that is set by an init function': `
    let prefix; function init(given) { prefix = given; } const make = (name) => new Gauge({ name: prefix + name, help: 'h' });
    init('x_'); make('a');`,
  'subclasses of the metrics': `
    class Plain extends Gauge {}
    class Prefixed extends Counter { constructor(name, labelNames) { super({ name: 'x_' + name, help: 'h', labelNames }); } }
    class Special extends Prefixed { constructor() { super('special', ['s']); } }
    new Plain({ name: 'a', help: 'h' }); new Prefixed('b', ['l']); new Special();`,
  'a name that shadows another': `
    const name = 'outer'; function make() { const name = 'inner'; { var help = 'h'; } new Gauge({ name, help }); } make();
    class Tally { constructor(options) {} } { const Counter = Tally; new Counter({ name: 'not_a_metric' }); }`,
  'two wrappers of one name': {
    'main.ts': `import { counter } from './a'; import * as b from './b'; counter('one'); b.counter('two');`,
    'a.ts': `export function counter(name) { new Counter({ name: 'a_' + name, help: 'h' }); }`,
    'b.ts': `export function counter(name) { new Counter({ name: 'b_' + name, help: 'h' }); }`,
  },
  'getting a metric or creating it': `
    const cache = new Map();
    function get(name, labels) {
      if (!cache.has(name)) cache.set(name, client.register.getSingleMetric(name) ?? new Counter({ name, help: name, labelNames: Object.keys(labels) }));
      return cache.get(name);
    }
    const count = (name, labels = {}) => get(name, labels).inc(labels); count('a', { x: 1 }); count('b');`,
  'optional arguments that are counted': `
    function count(name, rate, labels = {}) { if (arguments.length === 2) labels = rate; new Counter({ name, help: name, labelNames: Object.keys(labels) }); }
    count('a', { x: 1 }); count('b', 1, { y: 1 }); count('c');`,
  'a method that is chosen by a table': `
    class Metrics {
      add(row) { this[row.kind](row); this['make' + row.size](row.name + '_x'); }
      counter({ name, help }) { new Counter({ name, help }); }
      gauge({ name, help }) { new Gauge({ name, help }); }
      makeSummary(name) { new Summary({ name, help: 'h', percentiles: [0.5] }); }
    }
    const metrics = new Metrics(); [{ kind: 'counter', size: 'Summary', name: 'a', help: 'h' }, { kind: 'gauge', size: 'Summary', name: 'b', help: 'h' }].forEach((row) => metrics.add(row));`,
  'a table of classes and a table of functions': `
    const TYPES = { counter: Counter, gauge: Gauge };
    const rows = { sentMail: ['counter', 'Sent.'], openDoors: ['gauge', 'Open.'] };
    const snake = (text) => text.replace(/[A-Z]/g, (letter) => '_' + letter.toLowerCase());
    Object.keys(rows).forEach((key) => { const [type, help] = rows[key]; const Type = TYPES[type]; new Type({ name: snake(key), help }); });
    const makers = [(prefix) => new Gauge({ name: prefix + 'one', help: 'h' }), (prefix) => new Gauge({ name: prefix + 'two', help: 'h' })];
    makers.forEach((make) => make('x_')); for (const make of makers) make('y_');`,
  'a constructor function with a prototype': `
    function Metrics(prefix) { this.prefix = prefix; this.up = new Gauge({ name: prefix + 'up', help: 'h' }); }
    Metrics.prototype.counter = function (name) { return new Counter({ name, help: 'h' }); };
    new Metrics('x_').counter('jobs');`,
  'options that are copied onto an instance': `
    class Metrics { prefix = 'a_'; constructor(options) { Object.assign(this, options); } start() { new Gauge({ name: this.prefix + 'up', help: 'h' }); } }
    new Metrics({ prefix: 'b_' }).start();`,
  'a field that a method of the constructor sets': `
    class Metrics { labels = ['a']; prefix; constructor(prefix) { this.labels.push('b'); this.configure(prefix); this.make('up'); }
      configure(prefix) { this.prefix = prefix; }
      make(name) { new Gauge({ name: this.prefix + name, help: 'h', labelNames: this.labels.concat('c') }); } }
    new Metrics('x_');`,
  'a numeric enum and a decorator factory': `
    enum Level { Low, High } for (const level of [Level.Low, Level.High]) new Gauge({ name: 'at_' + Level[level].toLowerCase(), help: 'h' });
    const timed = (name?: string) => () => { new Histogram({ name: name ?? 'calls', help: 'h', buckets: [1] }); }; timed('a')(); timed()();`,
  'loops that end early': `
    for (const name of ['a', 'stop', 'b']) { if (name === 'stop') break; new Gauge({ name, help: 'h' }); }
    for (const name of ['c', 'd']) { try { new Gauge({ name, help: 'h' }); } catch { break; } }
    const buckets = []; for (let n = 1; n < 100; n++) { buckets.push(n); if (n >= 3) break; }
    new Histogram({ name: 'e', help: 'h', buckets });`,
  'a wrapper with bound arguments, and one called by a quoted key': `
    function make(prefix, name) { return new Gauge({ name: prefix + name, help: 'h' }); }
    const ours = make.bind(null, 'x_'); ours('a'); make('y_', 'b');
    const api = { add(name = 'unused') { new Counter({ name, help: 'h' }); } }; api['add']('c');`,
  'a static method that is called on a subclass': `
    class Base { static prefix = 'base'; static init() { new Gauge({ name: this.prefix + '_up', help: 'h' }); } }
    class Mail extends Base { static prefix = 'mail'; } class Post extends Base { static prefix = 'post'; }
    Mail.init(); Post.init();`,
  'a wrapper that retries with the same arguments': `
    function make(name) { try { new Gauge({ name, help: 'h' }); } catch { client.register.clear(); make(name); } } make('a');`,
  'rows that are changed as they are used': `
    const rows = [{ name: 'a', help: 'h' }]; for (const row of rows) { row.name = 'x_' + row.name; new Gauge(row); }
    const table = { b: { name: 'b', help: 'h' } }; function make(row) { row.name = 'y_' + row.name; new Gauge(row); }
    for (const key of Object.keys(table)) make(table[key]);
    const seen = [{ name: 'c', help: 'h' }]; seen.forEach((row) => { row.count = 0; }); seen.forEach((row) => new Gauge(row));`,
  'keys that are integers': `Object.keys({ b: 0, 2: 0 }).forEach((key, index) => new Gauge({ name: 'at' + index + '_' + key, help: 'h' }));`,
  'default metrics': `client.collectDefaultMetrics({ prefix: 'x_', labels: { pod: 'a' }, gcDurationBuckets: [1, 2] });`,
};

it.each(Object.entries(SERVICES))('reads what prom-client registers: %s', (kind, service) => {
  const real = registered(service);
  // Some default metrics exist on Linux only.
  const expected = kind === 'default metrics' && process.platform !== 'linux' ? expect.arrayContaining(real) : real;
  expect(real).not.toEqual([]);
  expect(declared(service)).toEqual(expected);
  expect(read(service).unresolved).toEqual([]);
});
