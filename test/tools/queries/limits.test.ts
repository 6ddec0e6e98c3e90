import { execFileSync } from 'node:child_process';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { stringify } from 'yaml';
import { ReadError } from '../../../src/model/errors.js';
import { DEFAULT_LIMITS } from '../../../src/model/limits.js';
import { parseQuery } from '../../../src/tools/queries/promql/parse.js';
import { judge, RENAMED } from '../impact/judge.js';
import { ROOT } from '../../run-script.js';
import { inText, panelQuery } from './read.js';

/** Reads and parses a file in a process with little memory and time. Gives the limit that it met, if any. */
function underCap(text: string, path = 'a.yml'): string {
  const script = `
    const { findQueries } = require('./dist/tools/queries/find-queries.js');
    const { parseQuery } = require('./dist/tools/queries/promql/parse.js');
    try {
      findQueries([{ path: '${path}', text: require('node:fs').readFileSync(0, 'utf8') }])
        .forEach((query) => { const { problem = '' } = parseQuery(query); if (problem.includes('limit')) console.log(problem); });
    } catch (error) {
      console.log(error.code, error.message);
    }`;
  const options = { cwd: ROOT, input: text, encoding: 'utf8', timeout: 20_000 };
  return execFileSync(process.execPath, ['--max-old-space-size=128', '-e', script], options);
}

const rule = (expr: string) => stringify({ groups: [{ rules: [{ alert: 'A', expr }] }] }, { lineWidth: 0 });

describe('limits', () => {
  it.each([
    ['parentheses', `${'('.repeat(100_000)}a${')'.repeat(100_000)}`],
    ['a chain of operators', Array(100_000).fill('a').join(' or ')],
    ['signs', `${'-'.repeat(100_000)}a`],
    ['subqueries', `a${'[1m:]'.repeat(100_000)}`],
  ])('does not parse a query nested by %s', (_, expr) => {
    expect(underCap(rule(expr))).toMatch(/^its nesting.*--max-query-depth/);
  });

  it('does not expand variables that multiply', () => {
    const list = Array.from({ length: 30 }, (_, i) => ({ type: 'custom', name: `v${i}`, query: 'a,b,c' }));
    const dashboard = {
      templating: { list },
      panels: [{ targets: [{ expr: list.map(({ name }) => `$${name}`).join(' + ') }] }],
    };
    expect(underCap(JSON.stringify(dashboard), 'a.json')).toMatch(/^the number of ways .*--max-expansions/);
  });

  it('refuses aliases that multiply', () => {
    const levels = Array.from({ length: 30 }, (_, i) => `l${i + 1}: &l${i + 1} [${Array(9).fill(`*l${i}`)}]\n`);
    expect(underCap(`l0: &l0 [a]\n${levels.join('')}`)).toMatch(
      /^PROMBRIDGE_LIMIT a\.yml:\d+:\d+: .*--max-yaml-aliases/,
    );
  });

  it('takes long flat text in its stride', () => {
    const long = [
      'a_'.repeat(200_000),
      `a{b="${'$v'.repeat(20_000)}"}`,
      `a{${'b="$c",'.repeat(10_000)}}`,
      `a${' '.repeat(400_000)}b`,
      `"${'{{'.repeat(200_000)}`,
    ];
    expect(long.map((expr) => underCap(rule(expr)))).toEqual(long.map(() => ''));
  });

  it('can be raised', () => {
    const query = panelQuery(`${'('.repeat(300)}a${')'.repeat(300)}`);
    expect(parseQuery(query).problem).toContain('over the limit of 200');
    expect(parseQuery(query, { ...DEFAULT_LIMITS, maxQueryDepth: 400 }).forms).toHaveLength(1);
  });

  it('is no crash when raised beyond what the stack holds', () => {
    const query = panelQuery(Array(30_000).fill('a').join(' + '));
    expect(parseQuery(query, { ...DEFAULT_LIMITS, maxQueryDepth: 1e6 }).problem).toMatch(
      /nested too deeply|not PromQL/,
    );
  });
});

describe('damaged input', () => {
  const expr =
    'sum by (route, $by) (rate(jobs{route=~"$route|a.*"}[$__range] offset 1m)) / on (a) group_left (b) label_replace(topk(1, b), "c", "$1", "d", "(.)") or absent(jobs) > bool -1';
  const dashboard = {
    __elements: { a: { uid: 'a', model: { targets: [{ expr: 'jobs' }] } } },
    templating: {
      list: [
        { name: 'route', query: 'label_values(jobs, route)' },
        { type: 'custom', name: 'by', query: 'a,b' },
      ],
    },
    panels: [
      { type: 'row', panels: [{ gridPos: { y: 1 }, targets: [{ expr, legendFormat: '{{route}}' }] }] },
      { libraryPanel: { uid: 'a' } },
    ],
  };
  const files = [
    ['a.json', JSON.stringify(dashboard)],
    ['a.yml', stringify({ data: { 'a.json': JSON.stringify(dashboard, undefined, 1) } })],
    [
      'a.yml',
      `groups:\n- rules:\n  - &r\n    record: b\n    expr: >\n      ${expr}\n  - <<: *r\n    record: __proto__\n`,
    ],
    ['a.yml', rule(expr)],
  ];
  const scraps = fc.constantFrom(
    ...'{}[]()"\'`\\$,:#*&|-\n \0é',
    '',
    '__proto__',
    'constructor',
    '[[',
    '${',
    '{{',
    'null',
    '\ud800',
    'scalar',
    '1',
  );
  const edits = fc.array(fc.tuple(fc.nat(2000), fc.nat(6), scraps), { minLength: 1, maxLength: 3 });

  it('gives verdicts or a positioned error, and nothing else', () => {
    const outcomes = new Set();
    fc.assert(
      fc.property(fc.constantFrom(...files), edits, ([path, clean], damage) => {
        const text = damage.reduce(
          (all, [at, cut, put]) => all.slice(0, at % all.length) + put + all.slice((at % all.length) + cut),
          clean,
        );
        try {
          for (const { verdict } of judge(RENAMED, inText(text, path))) outcomes.add(verdict);
        } catch (error) {
          if (!(error instanceof ReadError)) throw error;
          expect(error.position.line).toBeLessThanOrEqual(text.split('\n').length);
          outcomes.add('refused');
        }
      }),
      { seed: 8, numRuns: 1000 },
    );
    expect([...outcomes]).toEqual(expect.arrayContaining(['refused', 'unknown', 'broken']));
  });
});
