import { describe, expect, it } from 'vitest';
import { encode } from '../../../src/formats/encode.js';
import { readText } from '../../../src/formats/read/index.js';
import { fromExposition, fromFamilies, Registry } from '../../../src/index.js';

const PAGE = '# HELP jobs Jobs.\n# TYPE jobs counter\njobs 3\n';
const MESSAGES = [{ name: 'jobs', help: 'Jobs.', type: 'COUNTER', metric: [{ counter: { value: 3 } }] }];
const PROTOBUF = (await encode(readText(PAGE, { file: 'page' }), 'protobuf')).body;

function serving(collector, options?) {
  const registry = new Registry({ naming: 'legacy', ...options });
  registry.register(collector);
  return registry;
}

describe.each([
  ['fromFamilies', fromFamilies, MESSAGES],
  ['fromExposition of text', fromExposition, PAGE],
  ['fromExposition of bytes', fromExposition, new TextEncoder().encode(PAGE)],
  ['fromExposition of an ArrayBuffer', fromExposition, new TextEncoder().encode(PAGE).buffer],
  ['fromExposition of protobuf', fromExposition, PROTOBUF],
])('%s', (_, adapt, value) => {
  it('takes the value, a promise, or a sync or async function', async () => {
    for (const input of [value, Promise.resolve(value), () => value, async () => value]) {
      expect(await serving(adapt(input)).metrics()).toBe(PAGE);
    }
  });

  it.each([
    ['standard', ['jobs_total']],
    ['dual', ['jobs', 'jobs_total']],
  ])('follows %s naming', async (naming, names) => {
    expect((await serving(adapt(value, { naming })).gather()).map(({ name }) => name)).toEqual(names);
  });
});

it('calls the function anew at each scrape, and not before', () => {
  let calls = 0;
  const registry = serving(fromExposition(() => `calls ${++calls}\n`));
  expect([1, 2].map(() => registry.gatherBlocking()[0].points[0].value)).toEqual([1, 2]);
});

it('serves an iterator at every scrape', async () => {
  const registry = serving(fromFamilies(MESSAGES.values()));
  expect([await registry.metrics(), await registry.metrics()]).toEqual([PAGE, PAGE]);
});

it("serves another registry's families", async () => {
  const inner = serving(fromExposition(PAGE));
  expect(await serving(fromFamilies(() => inner.gather())).metrics()).toBe(PAGE);
});

it('reports a repeated series under one cause, whatever its line and labels', async () => {
  const problems = [];
  const registry = serving(fromExposition('a 1\na 2\n'), { onProblem: (problem) => problems.push(problem) });
  expect(await registry.metrics()).toMatch(/\na 1\n$/);
  expect(problems).toMatchObject([{ code: 'PROMBRIDGE_DUPLICATE_SERIES', metric: 'a' }]);
});

it.each([
  [
    fromFamilies([{ name: 'x', type: 0, metric: [{}] }], { name: 'engine' }),
    /engine.*family "x", metric\[0\]: counter is missing/,
  ],
  [fromExposition('a 1\nb{ 2\n', { name: 'sidecar' }), /sidecar:2:4: expected a label name/],
  [fromExposition(Buffer.from('a{x="é"} 1\n', 'latin1')), /not UTF-8/],
  [fromExposition(() => undefined), /must be a string or bytes/],
  [fromExposition('a 1\n', { limits: { maxPageBytes: 2 } }), /maxPageBytes/],
])('fails the scrape with the cause: %#', async (collector, message) => {
  await expect(serving(collector).gather()).rejects.toThrow(message);
});

it.each([
  ['a response', new Response('[]'), /must be an array of families/],
  ['bytes', new ArrayBuffer(8), /must be an array of families/],
  ['a bare value', [{ name: 'g', type: 'gauge', value: 3 }], /has its series in "value"/],
  ['series in an object', [{ name: 'g', type: 'gauge', series: { a: 3 } }], /has its series in "series"/],
])('fromFamilies does not take %s for an empty page', async (_, given, message) => {
  await expect(serving(fromFamilies(given)).metrics()).rejects.toThrow(message);
});

it.each([fromFamilies, fromExposition])('%o refuses an option that it would ignore', (adapt) => {
  expect(() => adapt([], { nameing: 'legacy' })).toThrow(/not "nameing"/);
});
