import { afterAll, beforeAll, expect, it } from 'vitest';
import { diffExpositions } from '../../src/tools/diff/diff-expositions.js';
import { readText } from '../../src/formats/read/index.js';
import { judgeQueries } from '../../src/tools/impact/judge-queries.js';
import { findQueries } from '../../src/tools/queries/find-queries.js';
import { startPrometheus } from './harness.js';
import { CHANGE_NAMES, changed, isAboutOccurrence } from './verdicts/changes.js';
import { dice } from './verdicts/dice.js';
import { queryMaker } from './verdicts/queries.js';
import { otherService, pageOf, randomService, READINGS } from './verdicts/services.js';

const SEED = Number(process.env.PROMBRIDGE_SEED ?? 1);
const [SERVICES, QUERIES, COMBINED_CHANGES] = [4, 90, 6];
/** Scrapes left empty after each setup, so that no query looks back into the one before. */
const GAP = 8;
const TARGET = { job: 'shop', instance: 'shop:80' };

const draw = dice(SEED);
const services = Array.from({ length: SERVICES }, () => {
  const before = randomService(draw);
  const steps = [
    ...CHANGE_NAMES.map((name) => [name]),
    ...Array.from({ length: COMBINED_CHANGES }, () => draw.some(CHANGE_NAMES, 2, 3)),
  ];
  const changes = steps.map((names) => ({
    names,
    after: names.reduce((service, name) => changed(service, name, draw), before),
  }));
  return { before, changes, queries: Array.from({ length: QUERIES }, queryMaker(before, draw)) };
});
const setups = services.flatMap(({ before, changes }) => [before, ...changes.map(({ after }) => after)]);

let prometheus;
const trials = [];

const timeOf = (setup) => prometheus.timeOf(setups.indexOf(setup) * (READINGS + GAP) + READINGS - 1);
const sampleOf = (metric, [, text]): [string, number] => [
  JSON.stringify(metric),
  Number(text.replace('Inf', 'Infinity')),
];

/** Prometheus's answer under one setup, or `undefined` for an error. */
async function answer(query: string, setup) {
  const result = await prometheus.query(query, timeOf(setup)).catch((error) => {
    if (error.message.includes('parse error')) throw new Error(`${query}: ${error.message}`);
  });
  return result && new Map(result.map(({ metric, value }) => sampleOf(metric, value)));
}

/** One range query answers for all setups, unless one of them fails or the query fixes its own time. */
async function answers(query: string, all) {
  const range = { query, start: timeOf(all[0]), end: timeOf(all.at(-1)), step: `${READINGS + GAP}m` };
  const data = query.includes('@') ? undefined : await prometheus.api('query_range', range).catch(() => undefined);
  if (!data) return Promise.all(all.map((setup) => answer(query, setup)));
  const byTime = new Map(all.map((setup) => [timeOf(setup), new Map()]));
  for (const { metric, values } of data.result) {
    for (const value of values) byTime.get(value[0]).set(...sampleOf(metric, value));
  }
  return [...byTime.values()];
}

/** `undefined` where the query was of no use before the change either. */
function truthOf(before, after) {
  if (!before || (before.size === 0 && !after?.size)) return undefined;
  if (!after?.size) return 'lost';
  const close = (a, b) =>
    Object.is(a, b) ||
    (Math.abs(a - b) <= 1e-9 * Math.max(Math.min(Math.abs(a), Math.abs(b)), 1e-3) && Number.isFinite(a - b));
  return before.size === after.size && [...before].every(([labels, value]) => close(value, after.get(labels)))
    ? 'same'
    : 'different';
}

function judged(before, after, queries: string[], valueOf?) {
  const page = (service) => ({ families: readText(pageOf(service, valueOf), { file: 'page' }) });
  const rules = queries.map((expr, index) => ({ alert: `Q${index}`, expr }));
  const found = findQueries([{ path: 'rules.json', text: JSON.stringify({ groups: [{ name: 'all', rules }] }) }]);
  return judgeQueries(found, diffExpositions(page(before), page(after), { prometheus: '2' }));
}

function scrapes(service, other, reading: number) {
  const valueOf = (readings) => readings[reading];
  const ofOther = pageOf(other, valueOf, { job: 'other', instance: 'other:80' });
  return `${pageOf(service, valueOf, TARGET)}${ofOther}up{job="shop",instance="shop:80"} 1\n`;
}

beforeAll(async () => {
  const history = services.flatMap(({ before, changes }) =>
    [before, ...changes.map(({ after }) => after)].flatMap((setup) => [
      ...Array.from({ length: READINGS }, (_, i) => scrapes(setup, otherService(before), i)),
      ...Array(GAP).fill(''),
    ]),
  );
  prometheus = await startPrometheus({ history });
  for (const { before, changes, queries } of services) {
    const results = [];
    for (const query of queries) results.push(await answers(query, [before, ...changes.map(({ after }) => after)]));
    for (const [step, { names, after }] of changes.entries()) {
      const [judgements, ofSnapshots] = [judged(before, after, queries), judged(before, after, queries, () => 0)];
      for (const [i, query] of queries.entries()) {
        const { verdict, message, causes } = judgements[i];
        const truth = truthOf(results[i][0], results[i][step + 1]);
        if (truth)
          trials.push({ change: names, query, truth, verdict, message, causes, ofSnapshots: ofSnapshots[i].verdict });
      }
    }
  }
});

afterAll(() => prometheus?.stop());

const flags = (verdict: string) => verdict === 'broken' || verdict === 'changed';
const shown = (found) =>
  found.map(({ change, query, truth, message }) => `${change.join(' + ')}: ${query} is ${truth}. ${message}`);
const where = (truth: string) => trials.filter((trial) => trial.truth === truth);

it('draws enough of each answer to mean something', () => {
  expect(Math.min(where('same').length, where('different').length, where('lost').length)).toBeGreaterThan(200);
});

it('misses no query that Prometheus answers differently, with sample values or without', () => {
  const missed = trials.filter(
    ({ truth, verdict, ofSnapshots }) => truth !== 'same' && !(flags(verdict) && flags(ofSnapshots)),
  );
  expect(shown(missed)).toEqual([]);
});

it('calls a query broken when Prometheus gives it no data or an error', () => {
  // How many series have a partner in another service is not known, so such a count may cross its threshold.
  const hasUnknownCount = (query: string) => /\(count\(.*limit_of_.*> 2/.test(query);
  const understated = where('lost').filter(
    ({ verdict, change, query }) => verdict !== 'broken' && !change.some(isAboutOccurrence) && !hasUnknownCount(query),
  );
  expect(shown(understated)).toEqual([]);
});

it('calls no query broken that Prometheus answers as before', () => {
  // A threshold in the old unit is wrong, even while the values are on the same side of it.
  const alarms = where('same').filter(({ verdict, message }) => verdict === 'broken' && !message.includes('old unit'));
  expect(shown(alarms)).toEqual([]);
});

it('calls at most 2% of those changed', () => {
  const noise = where('same').filter(({ verdict }) => verdict !== 'unaffected' && verdict !== 'unrelated');
  expect(noise.length / where('same').length).toBeLessThanOrEqual(0.02);
});

it('names a cause for every query that it flags', () => {
  expect(shown(trials.filter(({ verdict, causes }) => flags(verdict) && causes.length === 0))).toEqual([]);
});
