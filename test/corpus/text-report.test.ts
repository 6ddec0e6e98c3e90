import { expect, it } from 'vitest';
import { runCli } from '../cli/run-cli.js';
import { corpus } from './folder.js';

const [OLD, NEW] = ['v0.15.2', 'v0.16.0'].map((version) => `expositions/node_exporter-${version}.txt`);
const diff = (...sources: string[]) =>
  runCli(['diff', ...sources, '--dashboards', 'dashboards/node-exporter-full-old-0.15.json'], { cwd: corpus });

it('the node_exporter upgrade is reported on two screens, from the rename that empties every variable down', async () => {
  const { code, stdout } = await diff(OLD, NEW);
  expect(code).toBe(1);
  expect(stdout.match(/^✖ \S+/gm).slice(0, 2)).toEqual(['✖ node_boot_time', '✖ node_cpu']);
  expect(stdout).toMatch(/… and \d+ more changes[^]*prombridge fix /);
  expect(stdout.split('\n').length).toBeLessThan(140);
});

it.each([OLD, NEW])('%s against itself passes', async (page) => {
  expect(await diff(page, page)).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/^No changes\n\n0 broken, 0 changed/),
  });
});
