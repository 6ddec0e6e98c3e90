import { execFileSync } from 'node:child_process';
import { expect, it } from 'vitest';
import { encode } from '../../../src/formats/encode.js';
import { readProtobuf } from '../../../src/formats/protobuf/read.js';

const GAUGE = { type: 'gauge', name: 'a', help: '', points: [{ labels: { k: 'v' }, value: 1 }] };
// Length, name "a", type 1, and a metric with the label k="v" and a gauge of 1.0, spelled from the field numbers.
const BYTES = ['1a', '0a0161', '1801', '2213', '0a060a016b120176', '120909000000000000f03f'].join('');
const read = (hex) => readProtobuf(Buffer.from(hex, 'hex'), { file: 'page.pb' });

it('writes and reads the bytes that the format defines', async () => {
  expect(Buffer.from((await encode([GAUGE], 'protobuf')).body).toString('hex')).toBe(BYTES);
  expect(read(BYTES)).toEqual([GAUGE]);
});

it('writes a family of many points as one message', async () => {
  const points = Array.from({ length: 2000 }, (_, value) => ({ labels: { k: String(value) }, value }));
  const { body } = await encode([{ ...GAUGE, points }], 'protobuf');
  expect(readProtobuf(body, { file: 'page.pb' })).toEqual([{ ...GAUGE, points }]);
});

it.each([
  ['a cut-off page', BYTES + BYTES.slice(0, -2), 'page.pb:1:28: family[1] is cut off'],
  ['a family with no type', '030a0161', 'page.pb:1:1: family "a": type is missing'],
  ['a type from the future', '050a01611809', 'type must be one of'],
  ['a name that is not UTF-8', '050a01ff1801', 'not UTF-8'],
])('refuses %s', (_, hex, message) => {
  expect(() => read(hex)).toThrow(message);
});

it('is loaded on first use, by a blocking call too', () => {
  const script = `
    require('./dist');
    const loaded = () => Object.keys(require.cache).some((path) => path.includes('protobuf'));
    const before = loaded();
    const { body } = require('./dist/formats/encode.js').encodeBlocking([${JSON.stringify(GAUGE)}], 'protobuf');
    console.log(before, loaded(), Buffer.from(body).toString('hex'));`;
  expect(execFileSync(process.execPath, ['-e', script], { encoding: 'utf8' })).toBe(`false true ${BYTES}\n`);
});

it('writes half a surrogate pair as the replacement character, as the text formats do', async () => {
  const withText = (text) => [{ ...GAUGE, help: text, points: [{ labels: { k: text }, value: 1 }] }];
  const { body } = await encode(withText('a😀'.slice(0, 2)), 'protobuf');
  expect(readProtobuf(body, { file: 'page.pb' })).toEqual(withText('a\uFFFD'));
});
