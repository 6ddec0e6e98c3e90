import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { fix } from '../../../src/diff.js';
import { findQueries } from '../../../src/tools/queries/find-queries.js';
import { folderWith } from '../../cli/run-cli.js';
import { ruleFile } from '../../tools/migrate/fixing.js';
import { startPrometheus } from '../harness.js';

/** Minutes for which each exposition is served: longer than any query looks back. */
export const MINUTES = 25;

/** An exposition as a target's series, with every value multiplied by the minute so that it rises steadily. */
export function grown(exposition: string, minute: number, job = 'shop') {
  return exposition.replace(/^([\w:]+)(?:\{(.*)\})? (\S+)$/gm, (_, name, labels, value) => {
    return `${name}{job="${job}",instance="a"${labels ? `,${labels}` : ''}} ${(Number(value) || 0) * minute}`;
  });
}

/** Returns a function that answers a query on one of the expositions. */
export async function prometheusWith(expositions: string[]) {
  const history = expositions.flatMap((exposition) =>
    Array.from({ length: MINUTES }, (_, index) => grown(exposition, index + 1)),
  );
  const prometheus = await startPrometheus({ history });
  onTestFinished(prometheus.stop);
  return async (expr: string, exposition: string) => {
    const time = prometheus.timeOf((expositions.indexOf(exposition) + 1) * MINUTES - 1);
    const series = await prometheus.query(expr, time).catch(() => undefined);
    return series?.map(({ value }) => Number(value[1]).toPrecision(10)).sort() ?? 'error';
  };
}

/**
 * Fixes the queries, and checks that a second run changes nothing and that each gives on the new exposition the values that
 * the original gave on the old. Those that were left alone are exempt, and are returned.
 */
export async function tryFix(answer, before: string, after: string, exprs: string[], options = {}) {
  const cwd = folderWith({ 'old.prom': before, 'new.prom': after, 'rules.yml': ruleFile(exprs) });
  const [old, next, path] = ['old.prom', 'new.prom', 'rules.yml'].map((file) => join(cwd, file));
  const run = () => fix(old, next, { rules: [path], prometheus: '2', write: true, ...options });
  const { rewritten, leftAlone } = await run();
  expect((await run()).files).toEqual([]);
  const fixed = findQueries([{ path, text: readFileSync(path, 'utf8') }]).map(({ expr }) => expr);
  const left = leftAlone.map(({ expr }) => expr);
  for (const [index, expr] of exprs.entries()) {
    if (left.includes(expr)) continue;
    expect(await answer(fixed[index], after), `${expr} as ${fixed[index]}`).toEqual(await answer(expr, before));
  }
  return { fixed, rewritten: rewritten.length, left };
}
