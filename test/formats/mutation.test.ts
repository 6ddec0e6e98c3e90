import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { encode } from '../../src/formats/encode.js';
import { writeJson } from '../../src/formats/objects/json.js';
import { readFamilies } from '../../src/formats/objects/read-families.js';
import { readProtobuf } from '../../src/formats/protobuf/read.js';
import { readText } from '../../src/formats/read/index.js';
import { PrombridgeError, ReadError } from '../../src/model/errors.js';
import { labelKey } from '../../src/model/labels.js';
import { samplesOf } from '../../src/model/samples.js';
import { families } from './arbitrary-families.js';
import { ODD_PAGES } from './read/odd-pages.js';

const RUNS = { seed: 8, numRuns: Number(process.env.PROMBRIDGE_MUTATIONS ?? 600) };
const byte = fc.oneof(fc.constantFrom(...Buffer.from('"\\\n\r #{},=')), fc.nat(255));
const edits = fc.array(
  fc.record({ at: fc.nat(), cut: fc.constantFrom(0, 1, 1, 9, 1e6), put: fc.array(byte, { maxLength: 2 }) }),
  {
    maxLength: 3,
  },
);

function mutate(bytes: Uint8Array, changes) {
  const result = [...bytes];
  for (const { at, cut, put } of changes) result.splice(at % (result.length + 1), cut, ...put);
  return Buffer.from(result);
}

/** Whatever is read must be fit to write again, and whatever is not must say where. */
async function expectResultOrError(read, errorClass) {
  let result;
  try {
    result = read();
  } catch (error) {
    if (!(error instanceof errorClass)) throw error;
    expect(error.message).toMatch(/^page:[1-9]\d*:[1-9]\d*: |: (family|the families)/);
    return;
  }
  for (const format of ['text', 'openmetrics', 'protobuf']) await encode(result, format, { escaping: 'allow-utf-8' });
}

describe('damaged input gives a result or an error with a place', () => {
  it.each(['text', 'openmetrics', 'protobuf'])('in %s', (format) =>
    fc.assert(
      fc.asyncProperty(families, edits, fc.boolean(), async (given, changes, recover) => {
        const bytes = mutate((await encode(given, format, { escaping: 'allow-utf-8' })).body, changes);
        const options = { file: 'page', recover, checkSpec: true };
        await expectResultOrError(
          () => (format === 'protobuf' ? readProtobuf(bytes, options) : readText(bytes.toString(), options)),
          ReadError,
        );
      }),
      RUNS,
    ),
  );

  it('in objects', () =>
    fc.assert(
      fc.asyncProperty(
        families,
        fc.nat(60),
        fc.jsonValue({ maxDepth: 2 }),
        fc.nat(4),
        async (given, place, junk, shape) => {
          let visited = 0;
          const json = writeJson(given).replaceAll(
            '"points"',
            `"${['points', 'metric', 'metrics', 'values', 'data'][shape]}"`,
          );
          const damaged = JSON.parse(json, (_, value) => (visited++ === place ? junk : value));
          await expectResultOrError(() => readFamilies(damaged), PrombridgeError);
        },
      ),
      RUNS,
    ));
});

it('neither loses nor repeats a series, in whatever order samples and metadata come', () => {
  const lines = [...new Set(Object.values(ODD_PAGES).flatMap((page) => page.split('\n')))];
  const samples = lines.filter((line) => /^a(_\w+)?(\{(\w+="[\w.]*",?)*\w+="[\w.]*"\})? \d$/.test(line));
  const types = lines.filter((line) => line.startsWith('# TYPE'));
  const seriesIn = (page, format) =>
    readText(page, { file: 'page', format, recover: true })
      .flatMap((family) => [...samplesOf(family)])
      .map(({ name, labels, value }) => `${name}{${labelKey(labels)}} ${value}`)
      .sort();
  const pages = fc.array(fc.oneof(fc.constantFrom(...samples), fc.constantFrom(...types)), {
    maxLength: 14,
    size: 'max',
  });
  fc.assert(
    fc.property(pages, fc.constantFrom('text', 'openmetrics'), (page, format) => {
      const untyped = page.filter((line) => !line.startsWith('#'));
      expect(seriesIn(page.join('\n'), format)).toEqual(seriesIn(untyped.join('\n'), format));
    }),
    { ...RUNS, numRuns: RUNS.numRuns * 5 },
  );
});
