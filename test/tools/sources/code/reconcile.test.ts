import { expect, it } from 'vitest';
import { diffExpositions } from '../../../../src/tools/diff/diff-expositions.js';
import { reconcileSources } from '../../../../src/tools/sources/code/reconcile.js';
import { read, type Files } from './services.js';

const changes = (before: Files, after: Files) =>
  diffExpositions(...reconcileSources(read(before), read(after))).changes.map(({ id, metric }) => `${id} ${metric}`);

const BASE = {
  'names.js': `exports.PREFIX = 'shop_';`,
  'make.js': `const { PREFIX } = require('./names'); exports.make = (name, help, labelNames) => new Gauge({ name: PREFIX + name, help, labelNames });`,
  'use.js': `require('./make').make('depth', 'Depth.', ['queue']);`,
  'up.js': `new Gauge({ name: 'up', help: 'Up.' });`,
  'plugins.js': `exports.add = (plugin) => new Gauge({ name: plugin.id(), help: plugin.help() });`,
};

it.each<[string, Files]>([
  ['name', { 'use.js': `require('./make').make(load(), 'Depth.', ['queue']);` }],
  ['name and help', { 'use.js': `require('./make').make(...load());` }],
  ['prefix', { 'names.js': `exports.PREFIX = load();` }],
  ['labels', { 'use.js': `require('./make').make('depth', 'Depth.', load());` }],
  ['help', { 'use.js': `require('./make').make('depth', load(), ['queue']);` }],
  ['own file', { 'up.js': 'new Gauge({' }],
  ['calling file', { 'use.js': `require('./make').make(` }],
  ['wrapper', { 'make.js': 'new Gauge({' }],
  ['constants', { 'names.js': 'exports.PREFIX = ;' }],
])('finds no change when a metric’s %s can no longer be read, or can be again', (_, edit) => {
  expect(changes(BASE, { ...BASE, ...edit })).toEqual([]);
  expect(changes({ ...BASE, ...edit }, BASE)).toEqual([]);
});

it.each<[string, Files]>([
  ['a declaration that was always unresolved', {}],
  ['another metric that becomes unresolved', { 'use.js': `require('./make').make(load(), 'Depth.');` }],
  ['another file that does not parse', { 'plugins.js': 'new Gauge({' }],
])('still finds a removal beside %s', (_, edit) => {
  expect(changes(BASE, { ...BASE, 'up.js': '', ...edit })).toEqual(['metric-removed up']);
});

it('does not take default labels that became unknown for removed ones', () => {
  const known = { ...BASE, 'labels.js': `client.register.setDefaultLabels({ app: 'shop' });` };
  const unknown = { ...BASE, 'labels.js': `client.register.setDefaultLabels(load());` };
  expect([changes(known, unknown), changes(unknown, known)]).toEqual([[], []]);
  const withoutQueue = { ...unknown, 'use.js': `require('./make').make('depth', 'Depth.', []);` };
  expect(changes(known, withoutQueue)).toEqual(['label-removed shop_depth']);
});

it('finds the removal of a metric that is no longer in any registry, and says why', () => {
  const after = { ...BASE, 'up.js': `new Gauge({ name: 'up', help: 'Up.', registers: [] });` };
  expect(changes(BASE, after)).toEqual(['metric-removed up']);
  expect(read(after).unresolved.at(-1)).toMatchObject({ file: 'up.js', reason: expect.stringContaining('registry') });
});

it.each([
  'client.register.registerMetric(up)',
  'client.register.registerMetric(load(up))',
  '[up].forEach(client.register.registerMetric, client.register)',
])('keeps a metric that %s may add to a registry', (addition) => {
  const after = { ...BASE, 'up.js': `const up = new Gauge({ name: 'up', help: 'Up.', registers: [] }); ${addition};` };
  expect(changes(BASE, after)).toEqual([]);
});
