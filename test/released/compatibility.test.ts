import { spawnSync } from 'node:child_process';
import { cpSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { runCli } from '../cli/run-cli.js';
import { userProject } from '../project.js';
import { ROOT } from '../run-script.js';

// What was written for the release at commit 84b2edc must keep working. record.mjs made the fixtures with that release.

const FIXTURES = join(import.meta.dirname, 'fixtures');
const recorded = JSON.parse(readFileSync(join(FIXTURES, 'recorded.json'), 'utf8'));

/** Fields with sentences for people. They must still be there, and may be reworded. */
const PROSE = new Set(['message', 'effect', 'goal', 'action', 'reason', 'note', 'caveats', 'notices']);

function withAnyWording(value: unknown, isProse = false) {
  if (typeof value === 'string' && isProse) return expect.any(String);
  if (typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value)) return value.map((item) => withAnyWording(item, isProse));
  return Object.fromEntries(Object.entries(value).map(([key, field]) => [key, withAnyWording(field, PROSE.has(key))]));
}

/** The snapshot is from Node.js 20, and later versions have more heap spaces. */
function withoutNewHeapSpaces(report) {
  if (!report.queries || !report.changes) return report;
  const changes = report.changes.filter(({ id, label }) => id !== 'label-value-added' || label !== 'space');
  const indexesOf = (causes) => causes.map((index) => changes.indexOf(report.changes[index]));
  return {
    ...report,
    changes,
    queries: report.queries.map((query) => ({ ...query, causes: indexesOf(query.causes) })),
  };
}

function releasedProject() {
  const folder = userProject();
  cpSync(FIXTURES, folder, { recursive: true });
  return folder;
}

it('its documented programs compile, run and print the same scrape output', { timeout: 180_000 }, () => {
  const cwd = releasedProject();
  const node = (script) => spawnSync(process.execPath, [script], { cwd, encoding: 'utf8', timeout: 150_000 });
  expect(node(join(ROOT, 'node_modules/typescript/bin/tsc'))).toMatchObject({ status: 0, stdout: '' });
  for (const [name, stdout] of Object.entries(recorded.programs)) {
    expect(node(`programs/${name.replace(/ts$/, 'js')}`), name).toMatchObject({
      status: 0,
      stderr: '',
      ...(stdout && { stdout }),
    });
  }
});

it.each(recorded.commands)(
  'its snapshot and configuration give the same result: $line',
  async ({ line, status, report }) => {
    const { code, stdout, stderr } = await runCli(line.split(' '), { cwd: releasedProject() });
    expect(code, stderr).toBe(status);
    if (report) expect(withoutNewHeapSpaces(JSON.parse(stdout))).toMatchObject(withAnyWording(report));
  },
);

it('its snapshot loses nothing when it is read and written again', async () => {
  const withoutHeader = (text) => text.slice(text.indexOf('# HELP'));
  const { stdout } = await runCli(['snapshot', 'metrics.prom', '--no-config'], { cwd: FIXTURES });
  expect(withoutHeader(stdout)).toBe(withoutHeader(readFileSync(join(FIXTURES, 'metrics.prom'), 'utf8')));
});

it.each(Object.entries<string[]>(recorded.exports))('%s still has its exports', (entry, names) => {
  expect(Object.keys(createRequire(join(ROOT, 'index.js'))(entry))).toEqual(expect.arrayContaining(names));
});

it.each(Object.entries<string[]>(recorded.flags))('%s still has its flags', async (command, flags) => {
  const { stdout } = await runCli([command, '--help']);
  expect(stdout.match(/(?<= )--?\w[\w-]*/g)).toEqual(expect.arrayContaining(flags));
});

it('its error codes still exist', () => {
  const codes = readFileSync(join(ROOT, 'src/model/error-codes.ts'), 'utf8').match(/PROMBRIDGE_\w+/g);
  expect(recorded.errorCodes.filter((code) => !codes.includes(code))).toEqual([]);
});
