import { readdirSync, readFileSync } from 'node:fs';
import type { IncomingHttpHeaders } from 'node:http';
import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { withoutCredentials } from '../../../src/tools/io/addresses.js';
import { diff } from '../../../src/diff.js';
import { readText } from '../../../src/formats/read/index.js';
import { encode } from '../../../src/formats/encode.js';
import { folderWith, runCli } from '../../cli/run-cli.js';
import { NEW_PAGE, OLD_PAGE, PROJECT } from '../../cli/samples.js';
import { OPENMETRICS, serve, servePage, TEXT } from '../../cli/serve.js';

async function recorder(page = OLD_PAGE) {
  const seen: IncomingHttpHeaders[] = [];
  const url = await serve((request, response) => {
    seen.push(request.headers);
    response.writeHead(200, { 'content-type': TEXT, 'content-encoding': 'gzip' }).end(gzipSync(page));
  });
  return { url, seen };
}

const saved = (page = OLD_PAGE) => `${folderWith({ 'page.prom': page })}/page.prom`;

describe('a URL source', () => {
  it('is asked as Prometheus asks, and may answer in gzip', async () => {
    const { url, seen } = await recorder();
    expect((await diff(saved(), url, { timeoutMs: 7500 })).changes).toEqual([]);
    expect(seen).toMatchObject([
      {
        accept: expect.stringMatching(/^application\/openmetrics-text;version=1\.0\.0,.*text\/plain/),
        'accept-encoding': 'gzip',
        'x-prometheus-scrape-timeout-seconds': '7.5',
      },
    ]);
  });

  it('is asked for protobuf on request, which respells bounds on Prometheus 2', async () => {
    const page = '# TYPE wait histogram\nwait_bucket{le="1"} 1\nwait_bucket{le="+Inf"} 1\nwait_sum 1\nwait_count 1\n';
    const url = await serve(async (request, response) => {
      const format = request.headers.accept?.startsWith('application/vnd.google.protobuf') ? 'protobuf' : 'text';
      const { body, contentType } = await encode(readText(page, { file: 'page' }), format);
      response.writeHead(200, { 'content-type': contentType }).end(body);
    });
    expect((await diff(saved(page), url)).changes).toEqual([]);
    const { stdout } = await runCli(['diff', saved(page), url, '--request-format', 'protobuf', '--format', 'json']);
    expect(JSON.parse(stdout).changes).toMatchObject([{ id: 'bucket-respelled', prometheus: '2' }]);
  });

  it('gets the credentials, which no report shows', async () => {
    const { url, seen } = await recorder(NEW_PAGE);
    const secret = `${url.replace('//', '//ann:s3cret%40@')}?token=s3cret`;
    const reports = ['json', 'markdown', 'github', 'junit', 'html'].flatMap((format) => [
      '--report',
      `${format}=out.${format}`,
    ]);
    const args = ['diff', 'old.prom', secret, '-H', 'X-Key: s3cret', '--rules', 'work.yml'];
    const cwd = folderWith(PROJECT);
    const run = await runCli([...args, ...reports], { cwd });
    expect(seen).toMatchObject([{ authorization: `Basic ${btoa('ann:s3cret@')}`, 'x-key': 's3cret' }]);
    const written = readdirSync(cwd).filter((name) => name.startsWith('out.'));
    const everything = [run.stdout, run.stderr, ...written.map((name) => readFileSync(`${cwd}/${name}`, 'utf8'))];
    expect(written).toHaveLength(5);
    expect(run.stdout).toContain(`${url}?token=***`);
    expect(everything.join()).not.toContain('s3cret');
  });

  it.each([
    ['http://ann:pw@host/metrics', 'http://host/metrics'],
    ['http://ann:p@ss@host/metrics', 'http://host/metrics'],
    ['http://ann:p/w@host/metrics', 'http://host/metrics'],
    ['http://ann:p#w?x@host/metrics', 'http://host/metrics'],
    ['http://ann:pw@host/metrics?mail=a@b', 'http://host/metrics?mail=***'],
    ['http://host/metrics?key=k&k2&mail=a@b', 'http://host/metrics?key=***&***&mail=***'],
    ['prometheus+http://ann:pw@host#{job=~"a?"}', 'prometheus+http://host#{job=~"a?"}'],
    ['prometheus+http://host:9090#{owner="a@b"}', 'prometheus+http://host:9090#{owner="a@b"}'],
  ])('%s is shown as %s', (url, shown) => {
    expect(withoutCredentials(url)).toBe(shown);
  });

  it('does not quote a malformed header', async () => {
    const run = await runCli(['diff', 'a', 'b', '--header', 'Bearer s3cret']);
    expect(run).toMatchObject({ code: 2, stderr: 'prombridge: --header number 1 is not "Name: value" on one line.\n' });
  });

  it('takes credentials along within its origin, and to no other', async () => {
    const other = await recorder();
    const seen: IncomingHttpHeaders[] = [];
    const url = await serve((request, response) => {
      seen.push(request.headers);
      response.writeHead(302, { location: request.url === '/metrics' ? '/moved' : other.url }).end();
    });
    await diff(saved(), url.replace('//', '//ann:pw@'), { headers: { 'x-key': 'k' } });
    const credentials = (headers: IncomingHttpHeaders) =>
      [headers.authorization, headers['x-key']].filter(Boolean).length;
    expect([...seen, ...other.seen].map(credentials)).toEqual([2, 2, 0]);
  });
});

describe('a URL that goes wrong ends with one line', () => {
  const page = { 'content-type': TEXT };
  const faults: [string, Parameters<typeof serve>[0], RegExp][] = [
    ['never answers', () => undefined, /no complete answer within 0\.3s.*--timeout/],
    ['stalls in the body', (_, response) => response.writeHead(200, page).write('a 1\n'), /no complete answer/],
    ['resets at once', (request) => request.socket.resetAndDestroy(), /connection was reset/],
    [
      'resets in the body',
      (request, response) => response.writeHead(200, page).write('a 1\n', () => request.socket.destroy()),
      /connection was reset/,
    ],
    [
      'redirects for ever',
      (_, response) => response.writeHead(301, { location: '/again' }).end(),
      /more than 10 times/,
    ],
    ['wants credentials', (_, response) => response.writeHead(401).end(), /401 Unauthorized.*--header/],
    ['fails', (_, response) => response.writeHead(500).end('Basic s3cret'), /500 Internal Server Error\.$/m],
    ['shows a login page', (_, response) => response.end('<!DOCTYPE html><title>Sign in</title>'), /HTML page/],
    ['is a health check', (_, response) => response.end('{"status":"ok"}'), /JSON does not hold metric families/],
    ['serves nothing', (_, response) => response.end(), /holds no metrics/],
    [
      'cuts its gzip short',
      (_, response) => response.writeHead(200, { 'content-encoding': 'gzip' }).end(gzipSync(OLD_PAGE).subarray(0, 40)),
      /cut off/,
    ],
  ];

  it.each(faults)('when it %s', async (name, listener, cause) => {
    const url = await serve(listener);
    const timeoutMs = /never|stalls/.test(name) ? 300 : 30_000;
    const { reason } = await diff(saved(), url.replace('//', '//ann:s3cret@'), { timeoutMs }).catch((error) => error);
    expect(reason).toMatch(cause);
    expect(reason.split('\n')).toEqual([expect.stringContaining(`${url}: `)]);
  });

  it('and the command exits 2 while the server still holds the connection', async () => {
    const url = await serve((_, response) => response.writeHead(200, page).write('a 1\n'));
    const stderr = `prombridge: ${url}: no complete answer within 0.3s. Allow longer with --timeout.\n`;
    expect(await runCli(['diff', saved(), url, '--timeout', '300ms'])).toMatchObject({ code: 2, stdout: '', stderr });
  });

  it('when the host that it redirects to wants the credentials', async () => {
    const other = await serve((_, response) => response.writeHead(401).end());
    const url = await serve((_, response) => response.writeHead(307, { location: other }).end());
    await expect(diff(saved(), url)).rejects.toThrow(
      `redirects to ${other}, which answered 401 Unauthorized. Credentials do not`,
    );
  });
});

describe('a NEW endpoint that Prometheus could not scrape', () => {
  it.each([
    ['CRLF', OLD_PAGE.replaceAll('\n', '\r\n'), TEXT],
    ['a byte-order mark', `\ufeff${OLD_PAGE}`, TEXT],
    ['a value that is no number', `${OLD_PAGE}extra undefined\n`, TEXT],
    ['a promise that was not awaited', '[object Promise]', TEXT],
    ['a label given twice', `${OLD_PAGE}extra{a="1",a="2"} 1\n`, TEXT],
    ['an exemplar in text', `${OLD_PAGE}extra_total 1 # {id="1"} 1\n`, TEXT],
    ['OpenMetrics with no end', OLD_PAGE, OPENMETRICS],
    ['Latin-1', Buffer.from(OLD_PAGE, 'latin1'), TEXT],
    ['gzip that no header announces', gzipSync(OLD_PAGE), TEXT],
    ['JSON', '[{"name":"depth","help":"","type":"gauge","values":[{"value":1,"labels":{}}]}]', 'application/json'],
    [
      'text under the type of protobuf',
      OLD_PAGE,
      'application/vnd.google.protobuf; proto=io.prometheus.client.MetricFamily; encoding=delimited',
    ],
  ])('fails for %s, whatever the gate', async (_, body, contentType) => {
    const report = await diff(saved(), await servePage(body, contentType), { failOn: 'never' });
    expect(report.changes[0]).toMatchObject({ id: 'scrape-fails', severity: 'breaking', fails: true });
    expect(report.ok).toBe(false);
  });

  it('fails though no query is harmed, and says where the fault is', async () => {
    const url = await servePage(`${OLD_PAGE}extra undefined\n`);
    const run = await runCli(['diff', 'old.prom', url, '--rules', 'work.yml'], { cwd: folderWith(PROJECT) });
    expect(run.stdout).toContain(`Prometheus cannot scrape ${url} and would lose every series: line 7, column 7:`);
    expect(run.code).toBe(1);
  });

  it('is no finding on the OLD side', async () => {
    expect((await diff(await servePage(OLD_PAGE.replaceAll('\n', '\r\n')), saved())).changes).toEqual([]);
  });

  it('goes by the version when only Prometheus 3 minds, as with the Content-Type that Express sends', async () => {
    const [good, bad] = [await servePage(OLD_PAGE), await servePage(OLD_PAGE, 'text/html')];
    const severity = async (before: string, prometheus?: '2' | '3') =>
      (await diff(before, bad, { prometheus })).changes[0]?.severity;
    expect(await severity(saved(), '2')).toBeUndefined();
    expect(await severity(saved(), '3')).toBe('breaking');
    expect(await severity(saved())).toBe('warning');
    expect(await severity(bad)).toBe('warning');
    expect(await severity(good)).toBe('breaking');
  });
});
