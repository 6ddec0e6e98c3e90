import fc from 'fast-check';
import { expect, it } from 'vitest';
import { samplesOf } from '../../../src/model/samples.js';
import { counter, diff, histogram, page } from './pages.js';

const label = (name, ...texts) => fc.constantFrom('', ...texts.map((text) => `${name}="${text}"`));
const labelSet = fc
  .tuple(label('method', 'GET', 'get'), label('status', '200', '201', '2xx'), label('code', '200', '500'))
  .map((pairs) => pairs.filter(Boolean).join(','));
const labelSets = fc.uniqueArray(labelSet, { minLength: 1, maxLength: 4 });
const bounds = fc.constantFrom(['1'], ['1.0'], ['1', '5'], []);
const anyPage = fc
  .tuple(
    fc.constantFrom('jobs', 'jobs_total', 'app_jobs'),
    labelSets,
    fc.constantFrom('wait', 'wait_ms'),
    bounds,
    labelSet,
  )
  .map(([name, rows, timer, les, labels]) => counter(name, rows) + histogram(timer, les, labels));

const spelled = (series) => series.map(({ labels }) => JSON.stringify(Object.entries(labels).sort())).sort();
const samples = (text, name) =>
  spelled(page(text).families.flatMap((family) => [...samplesOf(family)].filter((sample) => sample.name === name)));

it('stores the samples of each page, and has a change wherever they differ and nowhere else', () => {
  const property = fc.property(anyPage, anyPage, (before, after) => {
    const { changes, views } = diff(before, after, { prometheus: '2' });
    for (const [side, text, other] of [
      ['before', before, after],
      ['after', after, before],
    ]) {
      for (const name of views[0][side].names) {
        expect(spelled(views[0][side].metric(name).series)).toEqual(samples(text, name));
        const causes = views[0].lineage(side, name).changes;
        expect(causes.length === 0).toBe(String(samples(text, name)) === String(samples(other, name)));
        expect(changes).toEqual(expect.arrayContaining([...causes]));
      }
    }
  });
  fc.assert(property, { seed: 2, numRuns: 200 });
});

it.each([
  ['split', ['x="a"', 'x="b"'], ['x="a",y="1"', 'x="a",y="2"', 'x="b",y="1"'], [0, 1], [0, 0, 1]],
  ['merged', ['x="a",y="1"', 'x="a",y="2"', 'x="b",y="1"'], ['x="a"', 'x="b"'], [0, 0, 1], [0, 1]],
  ['grouped', ['x="200"', 'x="201"', 'x="500"'], ['x="2xx"', 'x="5xx"'], [0, 0, 1], [0, 1]],
  ['ungrouped', ['x="2xx"', 'x="5xx"'], ['x="200"', 'x="201"', 'x="500"'], [0, 1], [0, 0, 1]],
  ['renamed and respelled', ['verb="GET"', 'verb="PUT"'], ['method="put"', 'method="get"'], [0, 1], [1, 0]],
])('series that were %s share their identity', (_, before, after, oldGroups, newGroups) => {
  const [view] = diff(counter('a', before), counter('a_total', after)).views;
  const identities = (side, name) =>
    view[side].metric(name).series.map(({ labels }) => view.lineage(side, name).identity(side, labels));
  const [old, next] = [identities('before', 'a'), identities('after', 'a_total')];
  const known = [...new Set(old)];
  expect([old, next].map((list) => list.map((identity) => known.indexOf(identity)))).toEqual([oldGroups, newGroups]);
});
