import { applyPatch } from 'diff';
import { expect, it } from 'vitest';
import { unifiedDiff } from '../../../src/tools/io/patch.js';

const lines = (count, edit = (line) => line) => Array.from({ length: count }, (_, i) => edit(`line ${i}`, i));

it.each([
  ['one line', lines(20, (line, i) => (i === 9 ? 'new' : line)), 20],
  ['lines far apart', lines(3000, (line, i) => (i % 9 === 0 ? `${line}!` : line)), 3000],
  ['every line', lines(500, (line) => `${line}!`), 500],
  ['many lines and their number', lines(301, (line) => `${line}!`), 300],
])('a patch for %s applies, whatever the line ends', (_, changed, count) => {
  for (const [separator, end] of [
    ['\n', '\n'],
    ['\r\n', '\r\n'],
    ['\n', ''],
  ]) {
    const [before, after] = [lines(count), changed].map((list) => list.join(separator) + end);
    expect(applyPatch(before, unifiedDiff('a.yml', before, after))).toBe(after);
  }
});

it('shows a new file as coming from /dev/null', () => {
  expect(unifiedDiff('a.yml', undefined, 'x\n')).toBe('--- /dev/null\n+++ a.yml\n@@ -0,0 +1,1 @@\n+x\n');
});
