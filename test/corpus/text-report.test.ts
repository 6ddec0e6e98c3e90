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

it.each([OLD, NEW])('%s against itself passes', async (source) => {
  expect(await diff(source, source)).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/^No changes\n[^]*^0 broken, 0 changed/m),
  });
});

it('the report on that upgrade shows removed metrics, and gives no advice that is meant for Node.js', async () => {
  const { stdout } = await diff(OLD, NEW);
  expect(stdout).toMatch(/^✖ \S+ +metric-removed/m);
  expect(stdout).not.toContain('naming');
});

it("an audit of one service calls none of the other projects' queries dead", async () => {
  const args = ['audit', 'expositions/uptime-kuma.txt', '-d', 'dashboards', '-r', 'rules', '-f', 'json'];
  const { queries } = JSON.parse((await runCli(args, { cwd: corpus })).stdout);
  expect(queries.length).toBeGreaterThan(1000);
  expect(queries.filter(({ dead }) => dead)).toEqual([]);
});
