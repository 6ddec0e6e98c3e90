import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { findQueries } from '../../src/tools/queries/find-queries.js';
import { judge } from '../tools/impact/judge.js';

const corpus = process.env.PROMBRIDGE_CORPUS;
if (!corpus) throw new Error('Set PROMBRIDGE_CORPUS to the folder of the corpus.');

const file = (path: string) => ({ path, text: readFileSync(join(corpus, path), 'utf8') });
const folder = (name: string) => readdirSync(join(corpus, name)).map((each) => file(`${name}/${each}`));
const [OLD, NEW] = ['0.15.2', '0.16.0'].map((version) => file(`expositions/node_exporter-v${version}.txt`).text);
const files = [...folder('dashboards'), ...folder('rules')];
const queries = findQueries(files);

describe('the corpus', () => {
  it('has the queries that a survey of it counted, and those that it left out', () => {
    const unreadable = queries.filter((query) => query.unreadable);
    const withoutPromQL = queries.filter(({ expr }) => /^(?:label_values\(\w+\)|metrics\(.*\))$/.test(expr));
    const logQL = queries.filter((query) => query.file.includes('logql'));
    const inTemplate = queries.filter((query) => query.file.includes('helm-template'));
    const surveyed = queries.filter(
      (query) => ![...unreadable, ...withoutPromQL, ...logQL, ...inTemplate].includes(query),
    );
    const count = (name: string) => surveyed.filter((query) => query.file.startsWith(name)).length;

    expect([count('dashboards'), count('rules')]).toEqual([1502, 135]);
    // A missing library panel; variables that hold only a label or a regex; Loki's rules; a Helm template's rules.
    expect([unreadable.length, withoutPromQL.length, logQL.length, inTemplate.length]).toEqual([1, 6, 2, 15]);
  });

  it('has each query where it is said to be', () => {
    const lines = new Map(files.map(({ path, text }) => [path, text.split(/\r?\n/)]));
    const misplaced = queries.filter(({ file, line, column, expr }) => {
      return !lines.get(file)[line - 1].startsWith(/^\w*/.exec(expr.trimStart())[0], column - 1);
    });
    expect(misplaced).toEqual([]);
  });

  it('has at most 1% that cannot be judged', () => {
    const unknown = judge([OLD, NEW], queries).filter(({ verdict }) => verdict === 'unknown');
    expect(unknown.length / queries.length).toBeLessThanOrEqual(0.01);
  });

  it.each([OLD, NEW])('is unharmed by page %# against itself', (page) => {
    const reversed = page
      .split(/(?=^# HELP)/m)
      .toReversed()
      .join('');
    expect(
      judge([page, reversed], queries).filter(({ verdict }) => verdict === 'broken' || verdict === 'changed'),
    ).toEqual([]);
  });
});

describe('node_exporter 0.15.2 to 0.16.0', () => {
  const namesIn = (page: string) => new Set(page.match(/^[a-zA-Z_:][\w:]*/gm));
  const wordsOf = ({ query }) => query.expr.replace(/"[^"]*"/g, '').match(/[a-zA-Z_:][\w:]*/g);
  const kept = namesIn(NEW);
  const vanished = new Set([...namesIn(OLD)].filter((name) => !kept.has(name)));
  const old = ['dashboards/node-exporter-full-old-0.15.json', 'rules/kube-prometheus-2018-node-0.15.rules.yaml'].map(
    file,
  );
  const reader = {
    path: 'reader.yml',
    text: 'groups:\n- rules:\n  - alert: Busy\n    expr: instance:node_cpu:ratio > 0.9\n',
  };
  const judgements = judge([OLD, NEW], findQueries([...old, reader]));

  it('breaks exactly the queries that read a vanished metric', () => {
    const readsVanished = judgements.filter((judgement) => wordsOf(judgement).some((word) => vanished.has(word)));
    const broken = judgements.filter(({ verdict, query }) => verdict === 'broken' && query.file !== reader.path);
    expect(readsVanished.length).toBeGreaterThan(200);
    expect(broken.map(({ query }) => query.expr)).toEqual(readsVanished.map(({ query }) => query.expr));
  });

  it('breaks an alert through a recording rule', () => {
    expect(judgements.at(-1)).toMatchObject({ verdict: 'broken', chain: [{ owner: 'instance:node_cpu:ratio' }] });
  });

  it('leaves alone what reads only node_load1', () => {
    const loads = judgements.filter(
      (judgement) =>
        wordsOf(judgement)
          .filter((word) => word.startsWith('node_'))
          .join() === 'node_load1',
    );
    expect(new Set(loads.map(({ verdict }) => verdict))).toEqual(new Set(['unaffected']));
  });
});
