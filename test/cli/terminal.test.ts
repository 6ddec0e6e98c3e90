import { afterEach, describe, expect, it, vi } from 'vitest';
import { clearProgress, showProgress, usesColor } from '../../src/cli/terminal.js';

function pretend(isTTY: boolean, env = {}) {
  const written: string[] = [];
  const stream = { isTTY, columns: 80, write: (text: string) => written.push(text) };
  vi.stubGlobal('process', { ...process, env, stdout: stream, stderr: stream });
  vi.useFakeTimers();
  return written;
}

afterEach(() => {
  clearProgress();
  vi.unstubAllGlobals().useRealTimers();
});

it.each([
  [true, {}, {}, true],
  [true, { NO_COLOR: '' }, {}, true],
  [true, { NO_COLOR: '1' }, {}, false],
  [true, { TERM: 'dumb' }, {}, false],
  [true, {}, { color: false }, false],
  [false, { CI: 'true' }, {}, false],
])('on a terminal: %s, with %j and the flags %j, colour is %s', (isTTY, env, flags, expected) => {
  pretend(isTTY, env);
  expect(usesColor(flags)).toBe(expected);
});

describe('progress', () => {
  it('appears on a terminal after a second, and is wiped', () => {
    const written = pretend(true);
    showProgress('Reading a.js');
    vi.advanceTimersByTime(900);
    expect(written).toEqual([]);
    vi.advanceTimersByTime(200);
    clearProgress();
    expect(written).toEqual(['Reading a.js…', '\r\u001b[2K']);
  });

  it('goes to a log as plain lines, and only in a long run', () => {
    const written = pretend(false);
    showProgress('Reading a.js');
    vi.advanceTimersByTime(11_000);
    showProgress('Comparing');
    expect(written).toEqual(['prombridge: Comparing…\n']);
  });
});
