import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { stringify } from 'yaml';
import { folderWith, runCli } from '../../cli/run-cli.js';
import { judge } from '../impact/judge.js';
import { inJson } from './read.js';

const exposition = (label: string, status = '404') =>
  `# TYPE jobs gauge\njobs{${label}="a",status="${status}"} 1\njobs{${label}="b",status="${status}"} 2\n# TYPE ready gauge\nready 1\n`;
/** `mode` is also the name of many of Grafana's own options. */
const [OLD, NEW] = [exposition('mode'), exposition('run_mode')];
const PROMETHEUS = { type: 'prometheus', uid: 'p' };

const table = (more) => ({
  title: 'T',
  type: 'table',
  targets: [{ refId: 'A', expr: 'jobs', format: 'table' }],
  ...more,
});
const transformed = (id: string, options, more = {}) => table({ transformations: [{ id, options, ...more }] });
const overridden = (id: string, options, properties = []) =>
  table({ fieldConfig: { overrides: [{ matcher: { id, options }, properties }] } });
const linked = (url: string) => table({ fieldConfig: { defaults: { links: [{ url }] } } });
const verdicts = (dashboard, sides = [OLD, NEW]) => judge(sides, inJson(dashboard)).map(({ verdict }) => verdict);

/** Panels that name the label, for any name that it may have. */
const USES = {
  'a join': (label) => transformed('joinByField', { byField: label, mode: 'outer' }),
  'a renamed column': (label) => transformed('organize', { renameByName: { [label]: 'Mode' } }),
  'a column that a join numbered': (label) => transformed('organize', { includeByName: { [`${label} 1`]: true } }),
  'a grouping': (label) => transformed('groupBy', { fields: { [label]: { operation: 'groupby' } } }),
  'a filter on an aggregated column': (label) =>
    transformed('filterByValue', { filters: [{ fieldName: `${label} (last)` }] }),
  'labels to fields': (label) => transformed('labelsToFields', { keepLabels: ['status', label], mode: 'columns' }),
  'a pattern of columns': (label) => transformed('filterFieldsByName', { include: { pattern: `^(${label}|Value)$` } }),
  'a pattern over the names of series': (label) =>
    transformed('renameByRegex', { regex: `.*${label}="(.*)".*`, renamePattern: '$1' }),
  'an override by name': (label) => overridden('byName', label),
  'an override by names': (label) => overridden('byNames', { mode: 'include', names: [label] }),
  'a link in an override': (label) =>
    overridden('byType', 'number', [{ id: 'links', value: [{ url: `/\${__data.fields.${label}}` }] }]),
  'a link to a label': (label) => linked(`/d/x?var-mode=\${__field.labels.${label}}`),
  'a link to a column': (label) => linked(`/d/x?var-mode=\${__data.fields["${label}"]:percentencode}`),
  "a stat's field": (label) => table({ type: 'stat', options: { reduceOptions: { fields: `/^${label}$/` } } }),
};
const COSMETIC = {
  'a hidden column': (label) =>
    transformed('organize', { excludeByName: { [label]: true }, indexByName: { [label]: 0 } }),
  'a cleared setting': (label) => transformed('organize', { renameByName: { [label]: '' } }),
  'a transformation that is off': (label) => transformed('joinByField', { byField: label }, { disabled: true }),
};
const filtered = (filter, datasource = PROMETHEUS) => ({
  templating: { list: [{ type: 'adhoc', name: 'f', datasource, filters: [filter] }] },
  panels: ['sum(jobs)', 'ready'].map((expr) => ({ title: expr, datasource: PROMETHEUS, targets: [{ expr }] })),
});

describe('a renamed label', () => {
  it.each(Object.entries(USES))('breaks %s', (_, panel) => {
    expect(verdicts({ panels: [panel('mode'), panel('other')] })).toEqual(['broken', 'changed']);
  });

  it.each(Object.entries(COSMETIC))('does not break %s', (_, panel) => {
    expect(verdicts({ panels: [panel('mode')] })).toEqual(['changed']);
  });

  it.each([
    ['settings that are ready for both names', transformed('organize', { renameByName: { mode: 'M', run_mode: 'M' } })],
    [
      'a series whose legend is that word',
      { ...overridden('byName', 'mode'), targets: [{ expr: 'jobs', legendFormat: 'mode' }] },
    ],
    [
      'another column that was given that name',
      table({
        transformations: [
          { id: 'organize', options: { renameByName: { status: 'mode' } } },
          { id: 'sortBy', options: { sort: [{ field: 'mode' }] } },
        ],
      }),
    ],
  ])('does not break %s', (_, panel) => {
    expect(verdicts({ panels: [panel] })).toEqual(['changed']);
  });

  it('breaks a query whose result another panel transforms', () => {
    const borrower = { ...USES['a join']('mode'), id: 2, datasource: '-- Dashboard --', targets: [{ panelId: 1 }] };
    expect(verdicts({ panels: [table({ id: 1 }), borrower] })).toEqual(['broken']);
  });

  it('breaks a transformation in schema v2', () => {
    const data = {
      queries: [{ spec: { query: { group: 'prometheus', spec: { expr: 'jobs' } } } }],
      transformations: [{ kind: 'joinByField', spec: { options: { byField: 'mode' } } }],
    };
    expect(verdicts({ elements: { p: { spec: { data: { spec: data } } } }, layout: {} })).toEqual(['broken']);
  });

  it('breaks a table column in Perses', () => {
    const queries = [{ spec: { plugin: { kind: 'PrometheusTimeSeriesQuery', spec: { query: 'jobs' } } } }];
    const plugin = { kind: 'Table', spec: { columnSettings: [{ name: 'mode', header: 'Mode' }] } };
    expect(verdicts({ spec: { panels: { p: { spec: { plugin, queries } } }, layouts: [] } })).toEqual(['broken']);
  });
});

describe('an ad hoc filter', () => {
  const byMode = { key: 'mode', operator: '=', value: 'a' };

  it('breaks the queries whose metric lost its label, even if their result never had it', () => {
    expect(verdicts(filtered(byMode))).toEqual(['broken', 'unaffected']);
  });

  it.each([
    { key: 'status', operator: '=', value: '404' },
    { key: 'status', operator: '=|', values: ['404', '410'] },
  ])('breaks when its value is replaced: $operator', (filter) => {
    expect(verdicts(filtered(filter), [OLD, exposition('mode', '4xx')])[0]).toBe('broken');
  });

  it.each([
    { type: 'loki', uid: 'l' },
    { type: 'prometheus', uid: 'other' },
  ])('of another datasource breaks nothing: $uid', (datasource) => {
    expect(verdicts(filtered(byMode, datasource))).toEqual(['unaffected', 'unaffected']);
  });

  it('is followed like a group-by variable', () => {
    const list = [{ type: 'groupby', name: 'g', datasource: PROMETHEUS, current: { value: ['mode'] } }];
    expect(verdicts({ ...filtered(byMode), templating: { list } })).toEqual(['broken', 'unaffected']);
  });
});

describe('fix', () => {
  const dashboard = (label: string) => {
    const query = `label_values(jobs, ${label})`;
    const { templating, panels } = filtered({ key: label, keyLabel: label, operator: '=', value: 'a' });
    const mixed = USES['a join'](label);
    return {
      templating: {
        list: [
          ...templating.list,
          { type: 'query', name: 'same', definition: query, query: { query } },
          { type: 'query', name: 'outdated', definition: query, query: 'label_values(jobs, status)' },
        ],
      },
      panels: [
        ...panels,
        ...Object.values({ ...USES, ...COSMETIC }).map((panel) => panel(label)),
        {
          ...mixed,
          targets: [...mixed.targets, { expr: 'sum(jobs)' }, { expr: `max by (${label}) (jobs)`, hide: true }],
        },
        transformed('organize', { renameByName: { mode: 'M', run_mode: 'M' } }),
        {
          targets: [{ expr: 'jobs', legendFormat: `mode={{${label}}}` }],
          transformations: [
            { id: 'extractFields', options: { source: 'Metric' } },
            { id: 'sortBy', options: { sort: [{ field: 'mode' }] } },
          ],
        },
      ],
    };
  };

  it('leaves a join with another datasource to a person', async () => {
    const targets = [
      { expr: 'jobs', format: 'table' },
      { datasource: { type: 'mysql' }, rawSql: 'SELECT mode FROM modes' },
    ];
    const text = JSON.stringify({ panels: [{ ...USES['a join']('mode'), datasource: '-- Mixed --', targets }] });
    const cwd = folderWith({ old: OLD, new: NEW, 'board.json': text });
    const { code } = await runCli(['fix', 'old', 'new', '--dashboards', 'board.json', '--write'], { cwd });
    expect([code, readFileSync(join(cwd, 'board.json'), 'utf8')]).toEqual([1, text]);
  });

  it.each([
    ['board.json', (value) => JSON.stringify(value, undefined, 2)],
    ['board.yaml', (value) => stringify(value, { aliasDuplicateObjects: false, lineWidth: 0 })],
  ])('writes the new name wherever %s names the label, and nowhere else', async (file, write) => {
    const cwd = folderWith({ old: OLD, new: NEW, [file]: write(dashboard('mode')) });
    const run = await runCli(['fix', 'old', 'new', '--dashboards', file, '--write'], { cwd });
    expect(readFileSync(join(cwd, file), 'utf8')).toBe(write(dashboard('run_mode')));
    expect(run.code).toBe(0);
  });
});
