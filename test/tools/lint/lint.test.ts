import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, it, onTestFinished } from 'vitest';
import { lint } from '../../../src/tools/api/lint.js';
import { encode } from '../../../src/formats/encode.js';
import { readText } from '../../../src/formats/read/index.js';
import { listen } from '../../client/transport/listen.js';
import { folderWith, runCli } from '../../cli/run-cli.js';

const HEAD = '# HELP a Help.\n# TYPE a gauge\n';
const summarise = ({ findings }) =>
  findings.map(({ severity, id, position }) => `${position?.line ?? '-'} ${severity} ${id}`);
const saved = async (page, options?) => summarise(await lint(join(folderWith({ page }), 'page'), options));
const cli = (page, ...flags) => runCli(['lint', 'page', ...flags], { cwd: folderWith({ page }) });

async function live(page, headers = { 'content-type': 'text/plain' }, options?) {
  const { url, close } = await listen((_, response) => response.writeHead(200, headers).end(page));
  onTestFinished(close);
  return summarise(await lint(url, options));
}

describe('the command', () => {
  it('prints each finding at its place, and exits 1 on an invalid page', async () => {
    expect(await cli(`${HEAD}a 1\na 2\na{x="1"} undefined\n`)).toMatchObject({
      code: 1,
      stdout: `page:4:1: warning: a is given again; Prometheus keeps the first value [duplicate-series: silently dropped]
page:5:10: error: expected a number as the value, found "undefined" [syntax: fails the scrape]

1 error, 1 warning
`,
    });
  });

  it('exits 0 on warnings alone, and bounds a flood of them', async () => {
    const { code, stdout } = await cli(HEAD + 'a 1\n'.repeat(500), '--format', 'json');
    const { ok, warnings, findings } = JSON.parse(stdout);
    expect([code, ok, warnings, findings.length]).toEqual([0, true, 499, 100]);
  });

  it('exits 2 on what is no page', async () => {
    expect(await cli('')).toMatchObject({ code: 2, stderr: expect.stringContaining('empty') });
  });

  it("spells out control characters in the page's text", async () => {
    expect((await cli('a{x="\u001b[2J"} 1\n'.repeat(2))).stdout).toContain('a{x="\\u001b[2J"}');
  });
});

describe('severity', () => {
  it('is raised by --strict for what only the specification forbids', async () => {
    const page = `${HEAD}a 1\n# TYPE a gauge\n`;
    expect(await saved(page)).toEqual(['4 warning metadata']);
    expect(await saved(page, { strict: true })).toEqual(['4 error metadata']);
  });

  it('follows the version for what only one version minds', async () => {
    const page = `${HEAD}a{"b.c"="1"} 1\n`;
    expect(await saved(page)).toEqual(['3 warning quoted-name']);
    expect(await saved(page, { prometheus: '2' })).toEqual(['3 error quoted-name']);
    expect(await saved(page, { prometheus: '3', strict: true })).toEqual([]);
    expect(await live(`${HEAD}a 1\n`, {}, { prometheus: '3' })).toEqual(['- error response']);
  });

  it('is lower for a file than for an endpoint where saving may be the cause', async () => {
    const page = `\uFEFF${HEAD}a 1\r\n`;
    expect(await saved(page)).toEqual(['1 warning byte-order-mark', '3 warning carriage-return']);
    expect(await live(page)).toEqual(['1 error byte-order-mark', '3 error carriage-return']);
  });
});

it('finds an endpoint that is not UTF-8', async () => {
  expect(await live(Buffer.from(`${HEAD}a{x="é"} 1\n`, 'latin1'))).toEqual(['- error response']);
});

it('counts the lines of a saved HTTP head, and does not blame the page for them', async () => {
  const page = `HTTP/1.1 200 OK\r\nContent-Type: application/openmetrics-text\r\n\r\n${HEAD}a 1\na 1\n# EOF\n`;
  expect(await saved(page, { strict: true })).toEqual(['7 error duplicate-series']);
});

it.each([
  ['counter', 'jobs', '', 'suffix'],
  ['gauge', 'jobs_count', '', 'suffix'],
  ['gauge', 'jobsDone', '', 'name-style'],
  ['gauge', 'wait_ms', '', 'base-unit'],
  ['gauge', 'jobs', '{instance="a"}', 'label-name'],
  ['untyped', 'jobs', '', 'no-type'],
])('warns of the %s %s%s, even under --strict', async (type, name, labels, id) => {
  const page = `${HEAD}# HELP ${name} Help.\n# TYPE ${name} ${type}\n${name}${labels} 1\n`;
  expect(await saved(page, { strict: true })).toEqual([`3 warning ${id}`]);
});

it('checks protobuf', async () => {
  const families = readText(`${HEAD}a 1\n`, { file: 'page' });
  const { body } = await encode([...families, ...families], 'protobuf');
  expect(await saved(body)).toEqual(['- warning duplicate-series']);
  expect(await saved(body.subarray(0, -1))).toEqual(['1 error syntax']);
});

describe('under a cap on memory and time', () => {
  const capped = (page, ...flags) =>
    runCli(['lint', 'page', ...flags], {
      cwd: folderWith({ page }),
      nodeArgs: ['--max-old-space-size=128'],
      timeout: 20_000,
    });
  const labels = (count) => `a{${Array.from({ length: count }, (_, index) => `l${index}="x"`)}} 1\n`;

  it.each([
    ['--max-line-length', () => `a{x="${'x'.repeat(2 ** 21)}"} 1\n`, '4000000'],
    ['--max-labels', () => labels(1001), '1001'],
  ])('a page past %s is refused, until the limit is raised', async (flag, page, raised) => {
    expect(await capped(page())).toMatchObject({ code: 2, stderr: expect.stringContaining(flag) });
    expect((await capped(page(), flag, raised)).code).toBe(0);
  });

  it('a small file that unpacks past --max-page-bytes is refused', async () => {
    const bomb = Buffer.concat(Array(300).fill(gzipSync('\n'.repeat(2 ** 20))));
    expect(await capped(bomb)).toMatchObject({ code: 2, stderr: expect.stringContaining('--max-page-bytes') });
  });

  it('pages built to take quadratic time do not', async () => {
    const many = (line) => Array.from({ length: 40_000 }, (_, index) => line(index)).join('');
    const page = [
      many((index) => `# TYPE a ${index % 2 ? 'gauge' : 'counter'}\na{i="${index}"} 1\n`),
      `# TYPE h histogram\n${many((index) => `h_bucket{le="${-index}"} 1\n`)}`,
      many(() => 'b{x="\n'),
      `c{x="${'\\'.repeat(500_000)}"} 1${' '.repeat(400_000)}x\nd ${'1'.repeat(900_000)}x\n`,
    ].join('');
    expect((await capped(page)).code).toBe(1);
  });
});

it('places the findings of source code at the declaration', async () => {
  const code = "import { Counter } from 'prom-client';\nnew Counter({ name: 'jobs', help: 'Jobs.' });\n";
  const { stdout } = await runCli(['lint', 'src'], { cwd: folderWith({ 'src/metrics.ts': code }) });
  expect(stdout).toMatch(/^src.metrics\.ts:2:\d+: warning: the counter "jobs" should end in _total/);
});
