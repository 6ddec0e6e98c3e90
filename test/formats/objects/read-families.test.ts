import { Readable } from 'node:stream';
import parseText from 'parse-prometheus-text-format';
import client from 'prom-client';
import { getMetricsFromStream } from 'prom2javascript';
import protobuf from 'protobufjs';
import { describe, expect, it } from 'vitest';
import { readFamilies } from '../../../src/formats/objects/read-families.js';
import { readText } from '../../../src/formats/read/index.js';
import { seriesText } from '../../../src/model/labels.js';
import { samplesOf } from '../../../src/model/samples.js';

const PAGE = `# HELP jobs Jobs.
# TYPE jobs counter
jobs{kind="a"} 0
# HELP size Size.
# TYPE size histogram
size_bucket{le="0.5"} 1
size_bucket{le="1"} 3000000000
size_bucket{le="+Inf"} 5000000000
size_sum 7
size_count 5000000000
# HELP wait Wait.
# TYPE wait summary
wait{quantile="0.5"} 2
wait_sum 4
wait_count 2
`;

const bucket = [
  { upperBound: 0.5, cumulativeCount: 1 },
  { upperBound: 1, cumulativeCount: 3e9 },
];
const MESSAGES = [
  { name: 'jobs', help: 'Jobs.', type: 0, metric: [{ label: [{ name: 'kind', value: 'a' }], counter: { value: 0 } }] },
  { name: 'size', help: 'Size.', type: 4, metric: [{ histogram: { sampleCount: 5e9, sampleSum: 7, bucket } }] },
  {
    name: 'wait',
    help: 'Wait.',
    type: 2,
    metric: [{ summary: { sampleCount: 2, sampleSum: 4, quantile: [{ quantile: 0.5, value: 2 }] } }],
  },
];

const Message = protobuf.loadSync('src/formats/protobuf/metrics.proto').lookupType('MetricFamily');
const decoded = (messages) => messages.map((message) => Message.decode(Message.encode(message).finish()));
const canonical = () =>
  decoded(MESSAGES).map((message) => ({
    ...Message.toObject(message, { longs: String, json: true }),
    type: ['COUNTER', 'GAUGE', 'SUMMARY', 'UNTYPED', 'HISTOGRAM'][message.type],
  }));
const snakeCased = (data) =>
  JSON.parse(JSON.stringify(data).replace(/([a-z])([A-Z])(?=\w*":)/g, (_, a, b) => `${a}_${b.toLowerCase()}`));
const lines = (families) =>
  families.flatMap((family) =>
    Array.from(samplesOf(family), ({ name, labels, value }) => `${seriesText(name, labels)} ${value}`),
  );
const point = (type, metric) => readFamilies({ name: 'x', type, metric: [metric] })[0].points[0];

describe('the same page comes out of', () => {
  it.each(
    Object.entries({
      'plain messages': () => MESSAGES,
      'decoded messages': () => decoded(MESSAGES),
      'cloned messages': () => structuredClone(decoded(MESSAGES)),
      'toObject with defaults': () => decoded(MESSAGES).map((message) => Message.toObject(message, { defaults: true })),
      'stringified messages': () => JSON.parse(JSON.stringify(decoded(MESSAGES))),
      'canonical JSON': canonical,
      snake_case: () => snakeCased(canonical()),
      'a Set': () => new Set(MESSAGES),
      'parse-prometheus-text-format': () => parseText(PAGE),
      prom2javascript: () => getMetricsFromStream(Readable.from([PAGE])),
      prom2json: () => [
        { name: 'jobs', help: 'Jobs.', type: 'COUNTER', metrics: [{ labels: { kind: 'a' }, value: '0' }] },
        {
          name: 'size',
          help: 'Size.',
          type: 'HISTOGRAM',
          metrics: [{ buckets: { 0.5: '1', 1: '3000000000' }, count: '5e+09', sum: '7' }],
        },
        { name: 'wait', help: 'Wait.', type: 'SUMMARY', metrics: [{ quantiles: { 0.5: '2' }, count: '2', sum: '4' }] },
      ],
    }),
  )('%s', async (_, make) => {
    expect(readFamilies(await make())).toEqual(readText(PAGE, { file: 'page' }));
  });
});

it("reads prom-client's rows as the series that it serves", async () => {
  const registry = new client.Registry();
  const shared = { help: 'Help.', labelNames: ['code'], registers: [registry] };
  new client.Counter({ name: 'hits', ...shared }).inc({ code: 404 });
  new client.Gauge({ name: 'lag', ...shared }).set({ code: true }, NaN);
  new client.Histogram({ name: 'size', buckets: [0.5, 1], ...shared }).observe({ code: 200 }, 0.7);
  new client.Summary({ name: 'wait', ...shared }).observe({ code: 200 }, 3);
  const served = lines(readText(await registry.metrics(), { file: 'page' }));
  const rows = await registry.getMetricsAsJSON();
  expect(lines(readFamilies(rows))).toEqual(served);
  expect(lines(readFamilies(JSON.parse(JSON.stringify(rows))))).toEqual(served);
});

it('reads times as messages, as RFC 3339 and as dates', () => {
  const times = [{ seconds: '1700000000', nanos: 25e7 }, '2023-11-14T23:13:20.250+01:00', new Date(1700000000250)];
  for (const time of times) {
    expect(
      point(0, { counter: { value: 1, createdTimestamp: time, exemplar: { value: 2, timestamp: time } } }),
    ).toMatchObject({
      createdSeconds: 1700000000.25,
      exemplar: { timestampMs: 1700000000250 },
    });
  }
});

it('lets a float count override the whole one', () => {
  expect(point(4, { histogram: { sampleCount: 0, sampleCountFloat: 1.5 } }).count).toBe(1.5);
});

it('carries deltas across the spans of a native histogram', () => {
  const positiveSpan = [
    { offset: 0, length: 2 },
    { offset: 2, length: 1 },
  ];
  expect(
    point(4, { histogram: { sampleCount: 6, schema: 3, positiveSpan, positiveDelta: [2, -1, 2] } }).native.positive,
  ).toEqual([
    { index: 0, count: 2 },
    { index: 1, count: 1 },
    { index: 4, count: 3 },
  ]);
});

it('keeps the first of a series that is given twice, and says so', () => {
  const heard = [];
  const metric = [1, 2].map((value) => ({ gauge: { value } }));
  const families = readFamilies([{ name: 'x', type: 1, metric }], { onDuplicate: (_, name) => heard.push(name) });
  expect([lines(families), heard]).toEqual([['x 1'], ['x']]);
});

describe('nothing missing becomes a default', () => {
  const counter = { counter: { value: 1 } };
  const labelled = '# TYPE x histogram\nx_bucket{a="1",le="+Inf"} 1\nx_sum{a="1"} 1\nx_count{a="1"} 1\n';
  it.each([
    [[{ type: 0 }], 'family[0]: name is missing'],
    [decoded([{ name: 'x', metric: [counter] }]), 'family "x": type is missing'],
    [[{ name: 'x', type: 9 }], 'family "x": type must be one of'],
    [[{ name: 'x', type: 0, metric: [counter, { gauge: { value: 1 } }] }], 'family "x", metric[1]: counter is missing'],
    [decoded([{ name: 'x', type: 0, metric: [{ counter: {} }] }]), 'family "x", metric[0]: counter.value is missing'],
    [[{ name: 'x', type: 'counter', values: [{ value: null }] }], 'family "x", values[0]: value is missing'],
    [[{ name: 'x', type: 'GAUGE', metrics: [{ value: '' }] }], 'metrics[0]: value must be a number, not ""'],
    [
      [{ name: 'x', type: 4, metric: [{ histogram: { bucket: [{ cumulativeCount: 1 }] } }] }],
      'histogram.bucket[0].upperBound is missing',
    ],
    [
      [{ name: 'x', type: 4, metric: [{ histogram: { schema: 0, positiveSpan: [{ length: 2 ** 32 }] } }] }],
      'covers more buckets',
    ],
    [[{ name: 'x', type: 1, samples: [{ value: 1 }] }], 'has its series in "samples"'],
    [parseText(labelled), /family "x", metrics\[0\]: .*fromExposition/],
    ['x 1', 'use fromExposition'],
  ])('%#: %s', (input, message) => {
    expect(() => readFamilies(input)).toThrow(message);
  });
});
