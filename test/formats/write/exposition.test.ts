import { describe, expect, it } from 'vitest';
import { bodyText, encodeBlocking } from '../../../src/formats/encode.js';
import { constantFamily } from '../../../src/index.js';
import { declaredTypes, storedSeries } from '../../stored-series.js';

const family = (type, name, series, more = {}) => constantFamily({ type, name, help: '', series: [series], ...more });
const write = (format, families, escaping?) => bodyText(encodeBlocking(families, format, { escaping }));

it('escapes help and label values as each format asks', () => {
  const gauge = family('gauge', 'g', { labels: { b: '"\\\n😀', a: 'é' }, value: 1 }, { help: 'a "b" \\ \n' });
  const sample = 'g{a="é",b="\\"\\\\\\n😀"} 1\n';
  expect(write('text', [gauge])).toBe(`# HELP g a "b" \\\\ \\n\n# TYPE g gauge\n${sample}`);
  expect(write('openmetrics', [gauge])).toBe(`# HELP g a \\"b\\" \\\\ \\n\n# TYPE g gauge\n${sample}# EOF\n`);
});

it.each([0, 9, 10, 999, 2 ** 31 - 1, 2 ** 31, 2 ** 53, -1, 0.1, 1e-7, 1e21, NaN])('writes %d in full', (value) => {
  expect(write('text', [family('gauge', 'g', { value })])).toContain(`\ng ${value}\n`);
});

it('writes timestamps as milliseconds in text and as seconds in OpenMetrics', () => {
  const gauge = family('gauge', 'g', { value: -Infinity, timestampMs: 1500.25 });
  expect(write('text', [gauge])).toContain('\ng -Inf 1500\n');
  expect(write('openmetrics', [gauge])).toContain('\ng -Inf 1.50025\n');
});

it('grows past its guess of the size', () => {
  const series = ['é'.repeat(100_000), 'b', 'c'].map((a) => ({ labels: { a }, buckets: [[1, 1]], count: 1, sum: 1 }));
  const page = write('text', [constantFamily({ type: 'histogram', name: 'h', help: '', series })]);
  expect(Object.keys(storedSeries(page))).toHaveLength(12);
});

it.each(['text', 'openmetrics'])('writes a long help text of three-byte characters whole in %s', (format) => {
  const help = '请求的总数'.repeat(2000);
  expect(write(format, [family('gauge', 'g', { value: 1 }, { help })])).toContain(`# HELP g ${help}\n# TYPE g gauge\n`);
});

describe('where OpenMetrics cannot declare a family, the type goes and the series stay', () => {
  const created = { value: 1, createdSeconds: 5 };
  it.each([
    [[family('counter', 'x', created)], { x: 'unknown', x_created: 'gauge' }],
    [
      [family('counter', 'x_total', { value: 1 }), family('gauge', 'x_created', { value: 2 }, { help: 'Other.' })],
      { x_total: 'unknown', x_created: 'gauge' },
    ],
    [[family('counter', 'x_total', { value: 1 }), family('gauge', 'x_created', { value: 2 })], { x: 'counter' }],
    [[family('info', 'x', {}), family('gauge', 'x', { value: 1 })], { x_info: 'gauge', x: 'gauge' }],
    [[family('counter', 'x_total', { value: 1 }), family('info', 'x', {})], { x: 'counter', x_info: 'gauge' }],
  ])('%#', (families, types) => {
    const page = write('openmetrics', families);
    expect(declaredTypes(page)).toEqual(types);
    expect(storedSeries(page)).toEqual(storedSeries(write('text', families)));
  });

  it('and a unit that does not end the name is left out', () => {
    expect(write('openmetrics', [family('gauge', 'g', { value: 1 }, { unit: 'bytes' })])).not.toContain('UNIT');
  });
});

describe('names outside the legacy set', () => {
  const dotted = family('gauge', 'a.b_c', { labels: { 'x.y': 1, ok_name: 2 }, value: 1 });
  it.each([
    ['allow-utf-8', '{"a.b_c",ok_name="2","x.y"="1"} 1'],
    [undefined, 'a_b_c{ok_name="2",x_y="1"} 1'],
    ['dots', 'a_dot_b__c{ok_name="2",x_dot_y="1"} 1'],
    ['values', 'U__a_2e_b__c{U__x_2e_y="1",ok_name="2"} 1'],
  ])('are written for escaping=%s', (escaping, line) => {
    expect(write('text', [dotted], escaping)).toContain(`\n${line}\n`);
  });

  it('are an error when two would become one', () => {
    expect(() => write('text', [dotted, family('gauge', 'a_b_c', { value: 1 })])).toThrow(/"a.b_c" and "a_b_c"/);
    const labels = { 'a.b': 1, 'a-b': 2 };
    expect(() => write('text', [family('gauge', 'g', { labels, value: 1 })])).toThrow(/labels "a.b" and "a-b"/);
  });
});
