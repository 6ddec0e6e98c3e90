import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, onTestFinished, vi } from 'vitest';
import { printExposition } from '../../src/cli/output.js';
import { folderWith, runCli } from './run-cli.js';
import { OLD_PAGE, RULES } from './samples.js';

const FILES = {
  'page.prom': OLD_PAGE,
  'rules/work.yml': RULES,
  'm.js':
    "const client = require('prom-client'); new client.Gauge({ name: 'a', help: 'A.' }); exports.r = client.register;",
};

it.each([
  ['lint page.prom', 'page.prom'],
  ['plan page.prom --rules rules --emit rules', 'rules/work.yml'],
  ['snapshot m.js#r', 'm.js'],
  ['convert m.js --to text', 'm.js'],
])('%s does not write over %s', async (command, file) => {
  const cwd = folderWith(FILES);
  const run = await runCli([...command.split(' '), '--output', file], { cwd });
  expect(run).toMatchObject({ code: 2, stderr: expect.stringContaining('is an input') });
  expect(readFileSync(join(cwd, file), 'utf8')).toBe(FILES[file]);
});

it.each([
  [true, 'a{b="\\u001b[2J"} 1\n'],
  [false, 'a{b="\u001b[2J"} 1\n'],
])('a page with a control character, on a terminal: %s', (isTTY, expected) => {
  const write = vi.fn();
  vi.stubGlobal('process', { ...process, stdout: { isTTY, write } });
  onTestFinished(() => void vi.unstubAllGlobals());
  printExposition('a{b="\u001b[2J"} 1\n', []);
  expect(write).toHaveBeenCalledWith(expected);
});

it('JSON spells out the control characters that JSON.stringify leaves', async () => {
  const { stdout } = await runCli(['plan', '-', '--format', 'json'], {
    input: '# TYPE "a\u009b" counter\n{"a\u009b"} 1\n',
  });
  expect(stdout).not.toContain('\u009b');
  expect(JSON.parse(stdout).counters[0].metric).toBe('a\u009b');
});
