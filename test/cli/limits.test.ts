import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { folderWith, runCli } from './run-cli.js';
import { PROJECT } from './samples.js';
import { serve, TEXT } from './serve.js';

/** A run that passes either cap is killed, and so has no exit code. Its peak memory, buffers included, is printed. */
const CAPPED = { nodeArgs: ['--max-old-space-size=128', '--require', './peak.js'], timeout: 30_000 };
const PEAK = "process.on('exit', () => require('node:fs').writeSync(1, `peak ${process.resourceUsage().maxRSS}`));";

async function runCapped(
  files: Record<string, string | Uint8Array>,
  args: string[],
  mostMegabytes = 256,
  input?: string,
) {
  const cwd = folderWith({ ...PROJECT, ...files, 'peak.js': PEAK });
  const run = await runCli(['diff', ...args], { ...CAPPED, cwd, input });
  expect(Number(/peak (\d+)$/.exec(run.stdout)?.[1]) / 1024).toBeLessThan(mostMegabytes);
  return run;
}

const times = (count: number, text: (index: number) => string) =>
  Array.from({ length: count }, (_, index) => text(index));
const labels = (count: number) => `a{${times(count, (index) => `l${index}="x"`).join()}} 1\n`;
const rule = (expr: string) => `groups: [{ name: g, rules: [{ alert: A, expr: '${expr}' }] }]\n`;
const nested = (depth: number) => rule(`${'abs('.repeat(depth)}depth${')'.repeat(depth)}`);

function aliases(levels: number) {
  const anchors = times(
    levels,
    (level) => `l${level + 1}: &l${level + 1} { items: [${times(9, () => `*l${level}`).join(', ')}] }\n`,
  );
  return `kind: List\nl0: &l0 { ${rule('depth').trim()} }\n${anchors.join('')}items: [*l${levels}]\n`;
}

function variables(count: number) {
  const options = times(6, (index) => `v${index}`);
  const list = times(count, (index) => `x${index}`).map((name) => ({ name, type: 'custom', query: options.join() }));
  const expr = `sum by (${list.map(({ name }) => `$${name}`).join()}) (depth)`;
  return JSON.stringify({ title: 'D', templating: { list }, panels: [{ title: 'P', targets: [{ expr }] }] });
}

const PAGES = ['old.prom', 'big'];
const QUERIES = ['old.prom', 'old.prom', '--rules', 'big'];

describe.each([
  ['--max-line-length', PAGES, `a{b="${'x'.repeat(2 ** 23)}"} 1\n`, `a{b="${'x'.repeat(2 ** 20)}"} 1\n`, 2 ** 21],
  ['--max-labels', PAGES, labels(80_000), labels(1001), 1001],
  ['--max-query-depth', QUERIES, nested(50_000), nested(210), 300],
  ['--max-expansions', QUERIES, variables(30), variables(4), 2000],
  ['--max-yaml-aliases', QUERIES, aliases(12), aliases(4).replace('items: [*l4]', 'items: [*l4, *l4]'), 50_000],
])('%s', (flag, args, farOver, justOver, raised) => {
  it('stops what is far over the default, and names itself', async () => {
    const run = await runCapped({ big: farOver }, args);
    expect(run.stdout + run.stderr).toContain(`Raise it with ${flag}`);
    expect(run.code).not.toBeNull();
  });

  it('lets what is just over it through when raised', async () => {
    const run = await runCapped({ big: justOver }, [...args, flag, String(raised)]);
    expect(run.stdout).not.toContain(flag);
    expect(run.stderr).toBe('');
  });
});

describe('--max-page-bytes', () => {
  const refusal = { code: 2, stderr: expect.stringMatching(/^prombridge: .*over the limit.*--max-page-bytes.*\n$/) };
  const megabyte = Buffer.alloc(2 ** 20, '# comment\n');
  const lowered = ['--max-page-bytes', String(2 ** 22)];
  // Members of a gzip file may follow one another, which makes 4 GB cheap to write.
  const bomb = Buffer.concat(Array(4096).fill(gzipSync(megabyte)));

  it('stops 4 GB of gzip at the default', async () => {
    expect(await runCapped({ big: bomb }, PAGES, 450)).toMatchObject(refusal);
  });

  it.each([
    ['a page', PAGES],
    ['a rule file', QUERIES],
    ['standard input', ['old.prom', '-']],
  ])('stops %s', async (_, args) => {
    const big = megabyte.toString().repeat(5);
    expect(await runCapped({ big }, [...args, ...lowered], 256, big)).toMatchObject(refusal);
  });

  it('stops an answer that has no end', async () => {
    const url = await serve((_, response) => {
      const flood = () => response.write(megabyte);
      response.writeHead(200, { 'content-type': TEXT }).on('drain', flood);
      flood();
    });
    expect(await runCapped({}, ['old.prom', url, ...lowered])).toMatchObject(refusal);
  });

  it('stops an answer that is small until it is decompressed', async () => {
    const url = await serve((_, response) => response.writeHead(200, { 'content-encoding': 'gzip' }).end(bomb));
    expect(await runCapped({}, ['old.prom', url, '--max-page-bytes', String(2 ** 25)])).toMatchObject(refusal);
  });
});
