import { expect, it } from 'vitest';
import { declared, read, type Files } from './services.js';

const DEPENDENCY = { 'package.json': '{ "dependencies": { "toolkit": "1" } }' };
const names = (service: string | Files) => read(service).unresolved.map(({ name }) => name);

it.each<[string, string | Files, string[]]>([
  ['a name from a call', `exports.add = (plugin) => new Counter({ name: plugin.load().id, help: 'h' });`, ['*']],
  ['an environment variable without a default', `new Gauge({ name: process.env.P + '_up', help: 'h' });`, ['*_up']],
  ['one of two names', `new Gauge({ name: 'x_' + (Date.now() % 2 ? 'a' : 'b'), help: 'h' });`, ['x_*']],
  ['a fallback for an unknown name', `new Gauge({ name: lookUp() ?? 'fallback', help: 'h' });`, ['*']],
  ['options that may replace the name', `new Gauge({ name: 'a', help: 'h', ...more() });`, ['*']],
  [
    'a variable that another function changes',
    `let p = 'a_'; exports.set = () => { p = 'b_'; }; exports.make = () => new Gauge({ name: p + 'up', help: 'h' });`,
    ['*up'],
  ],
  [
    'a variable that a loop changes',
    `let name = 'a'; for (const x of [1, 2]) { new Gauge({ name, help: 'h' }); name += x; }`,
    ['*'],
  ],
  [
    'options that a function changes',
    `const o = { name: 'a', help: 'h' }; function fix(x) { x.name = 'b'; } fix(o); new Gauge(o);`,
    ['*'],
  ],
  ...[
    `const same = rows[0]; same.name = 'b';`,
    `const [first = {}] = rows; first.name = 'b';`,
    `for (const row of rows) row.name = 'x_' + row.name;`,
    `rows.filter(Boolean).forEach((row) => { row.name += '_x'; });`,
    `for (const [, row] of Object.entries(rows)) Object.assign(row, { name: 'b' });`,
    `const rename = (row) => { row.name = 'b'; }; const all = (list) => list.forEach((row) => rename(row)); all(rows);`,
  ].map((change): [string, string, string[]] => [
    `a row after ${change}`,
    `const rows = [{ name: 'a', help: 'h' }]; ${change} new Gauge(rows[0]);`,
    ['*'],
  ]),
  [
    'options that another method changes',
    `class M { fix(o) { o.name = 'b'; } make(o) { this.fix(o); new Gauge(o); } } new M().make({ name: 'a', help: 'h' });`,
    ['*'],
  ],
  [
    'options that an imported function changes',
    {
      'a.js': `const { fix } = require('./b'); const o = { name: 'a', help: 'h' }; fix(o); new Gauge(o);`,
      'b.js': `exports.fix = (o) => { o.name = 'b'; };`,
    },
    ['*'],
  ],
  [
    'a field that is set through a second name for this',
    `class M { p = 'a'; constructor() { const self = this; self.p = 'b'; new Gauge({ name: this.p, help: 'h' }); } }`,
    ['*'],
  ],
  [
    'what a builder makes',
    `class B { name(n) { this.n = n; return this; } labels(l) { this.l = l; return this; }
       build() { new Gauge({ name: this.n, help: 'h', labelNames: this.l }); } }
     new B().name('a').labels(['x']).build(); new B().name('b').build();`,
    ['*'],
  ],
  ['a loose comparison of a string with a number', `new Gauge({ name: '1' == 1 ? 'a' : 'b', help: 'h' });`, ['*']],
  [
    'a wrapper whose name tells no type',
    `exports.start = (metrics, p) => { metrics.addTimer({ name: 'a', help: 'h' }); p.timer({ name: 'b', help: 'h', labels: [] }); };`,
    ['*a*', '*b*'],
  ],
  ['an unknown table', `load().forEach((row) => new Gauge({ name: 'x_' + row.name, help: row.help }));`, ['x_*']],
  ['an unknown type', `new client[pick()]({ name: 'a', help: 'h', labelNames: [] });`, ['a']],
  ['a table that nothing reads', `module.exports = [{ name: 'a', help: 'h', labelNames: ['x'] }];`, ['*a*']],
  [
    'a positional wrapper in a dependency',
    { ...DEPENDENCY, 'a.js': `require('toolkit').createCounter('a', 'Help.');` },
    ['*a*'],
  ],
  [
    'a wrapper in a dependency with options of its own',
    {
      ...DEPENDENCY,
      'a.js': `const m = require('toolkit'); m.addGauge({ name: 'a', help: 'h', labels: ['x'] }); m.addGauge({ name: 'b', help: 'h' });`,
    },
    ['*a', '*b'],
  ],
  [
    'one of two instances',
    `class S { constructor(private p) {} counter(n) { new Counter({ name: this.p + n, help: 'h' }); } } new S('a_'); new S('b_');
     export class User { constructor(s: S) { s.counter('x'); } }`,
    ['*x'],
  ],
  ['endless recursion', `const f = (n) => f(n + 1) + f(n + 2); new Gauge({ name: f(0), help: 'h' });`, ['*']],
  ['an endless loop', `for (let i = 0; i >= 0; i++) new Gauge({ name: 'a' + i, help: 'h' });`, ['a*']],
  [
    'a circle of imports',
    {
      'a.ts': `import { b } from './b'; export const a = b; new Gauge({ name: a, help: 'h' });`,
      'b.ts': `export { a as b } from './a';`,
    },
    ['*'],
  ],
  [
    'a name that doubles in size',
    `const d = (s) => s + s; new Gauge({ name: Array(40).fill(0).reduce(d, 'a'), help: 'h' });`,
    ['*'],
  ],
  ['a slow regular expression', `new Gauge({ name: '${'a'.repeat(50)}!'.replace(/^(a+)+$/, ''), help: 'h' });`, ['*']],
])('lists %s, and reads no metric', (_, service, expected) => {
  const { families, unresolved } = read(service);
  expect({ families, unresolved: unresolved.map(({ name }) => name) }).toEqual({ families: [], unresolved: expected });
});

it('does not choose between two methods of one name when the object is unknown', () => {
  const wrapper = (name: string) =>
    `export class ${name} { gauge(n) { new Gauge({ name: '${name}_' + n, help: 'h' }); } }`;
  const service = `${wrapper('A')} ${wrapper('B')} export const start = (m) => m.gauge('up');`;
  expect(declared(service)).toEqual([]);
  expect(names(service)).toEqual(['*A_up', '*B_up']);
});

it.each([
  `labelNames: load()`,
  `labelNames: ['a', ...load()]`,
  `labelNames: load() ?? []`,
  `labelNames: (() => { const all = ['a']; const same = all; same.push('b'); return all; })()`,
  `labelNames: (() => { const all = { a: 1, b: 2 }; delete all.a; return Object.keys(all); })()`,
  `labelNames: (() => { const all = []; for (const each of ['a', 'b']) { all.push(each); if (load()) break; } return all; })()`,
  `labelNames: Date.now() % 2 ? ['a'] : undefined`,
  `labelNames: (() => { const all = ['a']; if (process.env.MORE) all.push('b'); return all; })()`,
])('takes %s as unknown labels, not as none', (option) => {
  const service = `new Gauge({ name: 'up', help: 'h', ${option} });`;
  expect(declared(service)).toEqual(['gauge up{?}']);
  expect(read(service).unresolved).toMatchObject([{ name: 'up', reason: expect.stringContaining('labels') }]);
});

it('keeps the labels of a histogram whose buckets are unknown', () => {
  const { families, unresolved } = read(`new Histogram({ name: 'a', help: 'h', labelNames: ['x'], buckets: load() });`);
  expect(families[0]?.declared).toEqual({ labelNames: ['x'] });
  expect(unresolved[0]?.reason).toMatch(/buckets/);
});

it('reads the known rows of a table, and lists the rest', () => {
  const service = `for (const name of ['a', ...load()]) new Gauge({ name: 'x_' + name, help: 'h' });`;
  expect([declared(service), names(service)]).toEqual([['gauge x_a{}'], ['x_*']]);
});

it('lists what a wrapper makes by calling itself', () => {
  const service = `function make(name, more) { new Gauge({ name: 'x_' + name, help: 'h' }); if (more) make(name + '_max'); } make('a', true);`;
  expect([declared(service), names(service)]).toEqual([['gauge x_a{}'], ['x_*']]);
});

it('names a file that does not parse, and reads the others', () => {
  const { families, unresolved } = read({
    'a.js': `new Gauge({ name: 'a', help: 'h' });`,
    'b.js': '\nnew Gauge({ name: ',
  });
  expect(families.map(({ name }) => name)).toEqual(['a']);
  expect(unresolved).toMatchObject([{ file: 'b.js', line: 2, reason: expect.stringContaining('does not parse') }]);
});

it('points to the call or the row where a metric is written', () => {
  const { declarations, unresolved } = read({
    'make.js': `exports.gauge = (name, help) => new Gauge({ name, help });`,
    'use.js': `const { gauge } = require('./make');
gauge('a', 'First.');
gauge(load(), 'Second.');
[
  { name: 'b', help: 'Third.' },
].forEach((row) => gauge(row.name, row.help));`,
  });
  expect(Object.fromEntries(declarations)).toEqual({
    a: { file: 'use.js', line: 2, column: 1 },
    b: { file: 'use.js', line: 5, column: 3 },
  });
  expect(unresolved).toMatchObject([{ file: 'use.js', line: 3 }]);
});

it('takes from the configuration what the code does not tell', () => {
  const service = `client.register.setDefaultLabels(load());
    new Gauge({ name: \`\${load()}_up\`, help: 'h' }); new Gauge({ name: 'depth_' + process.env.UNIT, help: 'h' });`;
  expect(names(service)).toEqual(['', '*_up', 'depth_*']);
  const options = { prefix: 'shop_', env: { UNIT: 'bytes' }, labels: ['pod'] };
  expect(declared(service, options)).toEqual(['gauge shop_depth_bytes{pod}', 'gauge shop_up{pod}']);
  expect(read(service, options).unresolved).toEqual([]);
});
