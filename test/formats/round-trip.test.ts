import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { bodyText, encode } from '../../src/formats/encode.js';
import { writeJson } from '../../src/formats/objects/json.js';
import { readFamilies } from '../../src/formats/objects/read-families.js';
import { readProtobuf } from '../../src/formats/protobuf/read.js';
import { readText } from '../../src/formats/read/index.js';
import { samplesOf } from '../../src/model/samples.js';
import { families } from './arbitrary-families.js';

const holds = (check) => fc.assert(fc.asyncProperty(families, check), { seed: 4, numRuns: 250 });
const written = (given, format) => encode(given, format, { escaping: 'allow-utf-8' });

/** Plain data, without the fields that a format cannot carry. */
const without = (data, ...lost: string[]) =>
  JSON.stringify(data, (key, value) => {
    if (lost.includes(key)) return undefined;
    if (typeof value === 'number') return key === 'createdSeconds' ? value.toFixed(6) : String(value);
    const isRecord = typeof value === 'object' && value !== null && !Array.isArray(value);
    return isRecord ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1))) : value;
  });

const series = (list, ...lost: string[]) =>
  list.flatMap((family) => Array.from(samplesOf(family), (sample) => without(sample, ...lost))).sort();

async function throughText(given, format) {
  const issues = [];
  const page = bodyText(await written(given, format));
  const read = readText(page, { file: 'page', checkSpec: true, onIssue: (issue) => issues.push(issue) });
  expect(issues.filter(({ id }) => id !== 'quoted-name')).toEqual([]);
  return read;
}

describe('families come back as they were written', () => {
  it('through OpenMetrics, but for native buckets', () =>
    holds(async (given) => {
      expect(without(await throughText(given, 'openmetrics'))).toBe(without(given, 'native'));
    }));

  it('through text, as series, and with the types that text has', () =>
    holds(async (given) => {
      const read = await throughText(given, 'text');
      expect(series(read)).toEqual(series(given, 'exemplar'));
      for (const { name, type, help } of given.filter(({ type }) => !/info|stateset|gaugehistogram/.test(type))) {
        expect(read.find((family) => family.name === name)).toMatchObject({ type, help });
      }
    }));

  it('through protobuf, but for the spelling of bounds, and with info and state sets as gauges', () =>
    holds(async (given) => {
      const read = readProtobuf((await written(given, 'protobuf')).body, { file: 'page' });
      expect(read).toHaveLength(given.length);
      given.forEach((family, index) => {
        if (/info|stateset/.test(family.type)) expect(series([read[index]])).toEqual(series([family]));
        else expect(without(read[index], 'text')).toBe(without(family, 'text'));
      });
    }));

  it('through JSON, whole', () =>
    holds(async (given) => {
      expect(without(readFamilies(JSON.parse(writeJson(given))))).toBe(without(given));
    }));
});
