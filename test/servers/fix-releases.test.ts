import { expect, it, onTestFinished } from 'vitest';
import { fixFile, ruleFile } from '../tools/migrate/fixing.js';
import { drawQuery, drawRelease } from './fix/releases.js';
import { grown, MINUTES } from './fix/trial.js';
import { startPrometheus } from './harness.js';
import { dice as seeded } from './verdicts/dice.js';

/** Run others with, for example, PROMBRIDGE_SEED=1,2,3. */
const SEEDS = (process.env.PROMBRIDGE_SEED ?? '1').split(',').map(Number);
const QUERIES_PER_KIND = 25;
const OLD_BOUNDS = { '0.1': '100', '0.5': '500', '1': '1000' };

/** The result's series in the old release's terms, without the labels that `fix` said it would gain. */
function comparable(series, ignored) {
  const rows = series.map(({ metric, value }) => {
    const labels = Object.entries(metric)
      .map(([name, text]) => [
        name === 'queue_name' ? 'queue' : name,
        name === 'le' ? (OLD_BOUNDS[text] ?? text) : text,
      ])
      .filter(([name]) => name !== '__name__' && !ignored.includes(name));
    return [JSON.stringify(labels.sort()), Number(value[1])];
  });
  return rows.sort(([a], [b]) => a.localeCompare(b));
}

it.each(SEEDS)('on real Prometheus, every query that is not left alone gives its old answer: seed %i', async (seed) => {
  const dice = seeded(seed);
  const { changes, old, next, otherJob, renames } = drawRelease(dice);
  const history = [old, next].flatMap((text) =>
    Array.from({ length: MINUTES }, (_, index) => grown(text, index + 1) + grown(otherJob, index + 1, 'web')),
  );
  const prometheus = await startPrometheus({ history });
  onTestFinished(prometheus.stop);
  const answer = (expr, release) => prometheus.query(expr, prometheus.timeOf((release + 1) * MINUTES - 1));

  const drawn = changes.flatMap((change) =>
    Array.from({ length: QUERIES_PER_KIND }, () => ({ change, expr: drawQuery(dice, change, dice.pick(changes)) })),
  );
  const queries = [];
  for (const query of drawn) {
    const expected = await answer(query.expr, 0).catch(() => undefined);
    if (expected) queries.push({ ...query, expected });
  }

  for (const bothNames of [false, true]) {
    const options = { renames, bothNames, job: 'shop', prometheus: '2' };
    const { text, exprs, rewritten, leftAlone } = fixFile(
      old,
      next,
      ruleFile(queries.map(({ expr }) => expr)),
      options,
    );
    expect(fixFile(old, next, text, options).files).toEqual([]);
    const repaired = new Set();
    for (const [index, { change, expr, expected }] of queries.entries()) {
      const isThis = ({ owner }) => owner === `Q${index + 1}`;
      if (leftAlone.some(isThis)) continue;
      const caveats = rewritten.find(isThis)?.caveats.join(' ') ?? '';
      const gained = [...caveats.matchAll(/now also has the labels? ([^.]*)/g)].flatMap(([, list]) =>
        list.split(/, | and /),
      );
      const wanted = comparable(expected, gained).map(([labels, value]) => [
        labels,
        Number.isFinite(value) ? expect.closeTo(value, 7 - Math.log10(Math.abs(value) || 1)) : value,
      ]);
      // With a fallback, a query must also work before the new release is deployed.
      const worksOnBoth = bothNames && !caveats.includes('reads only') && !/queue/.test(expr);
      for (const release of worksOnBoth ? [1, 0] : [1]) {
        const actual = await answer(exprs[index], release).then((series) => comparable(series, gained), String);
        expect.soft(actual, `${expr}  as  ${exprs[index]}  on release ${release}`).toEqual(wanted);
      }
      if (exprs[index] !== expr && expected.length > 0) repaired.add(change.kind);
    }
    expect([...repaired]).toEqual(
      expect.arrayContaining(changes.filter((each) => each.rewritten).map(({ kind }) => kind)),
    );
    if (process.env.PROMBRIDGE_SEED) {
      process.stdout.write(
        `seed ${seed}: ${queries.length} queries, ${rewritten.length} rewritten, ${leftAlone.length} left alone\n`,
      );
    }
  }
});
