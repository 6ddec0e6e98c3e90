import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { listen } from '../client/transport/listen.js';

/** A server outlives a killed test run by at most this long. */
const LIFETIME_SECONDS = 600;

export async function eventually(attempt, what: string, timeoutMs = 60_000) {
  for (const deadline = Date.now() + timeoutMs; Date.now() < deadline; await sleep(100)) {
    const result = await attempt();
    if (result) return result;
  }
  throw new Error(`gave up waiting for ${what}`);
}

async function startServer(command: string, flags: string[], folder: string) {
  // Fails with ENOENT, and so fails the suite, when the server is not installed.
  execFileSync(command, ['--version'], { stdio: 'ignore' });
  const placeholder = await listen(() => {});
  await placeholder.close();
  const { url, host } = placeholder;

  const child = spawn('timeout', [String(LIFETIME_SECONDS), command, `--web.listen-address=${host}`, ...flags], {
    cwd: folder,
    stdio: ['ignore', 'ignore', 'pipe'],
  });
  const exited = once(child, 'exit');
  let log = '';
  child.stderr.on('data', (chunk) => (log += chunk));
  const stop = async () => {
    child.kill();
    await exited;
    rmSync(folder, { recursive: true, force: true });
  };
  try {
    await eventually(async () => {
      if (child.exitCode !== null) throw new Error(`${command} did not start:\n${log}`);
      return (await fetch(`${url}/-/ready`).catch(() => undefined))?.ok;
    }, command);
  } catch (error) {
    await stop();
    throw error;
  }
  return { url, stop };
}

const newFolder = () => mkdtempSync(join(tmpdir(), 'prombridge-server-'));

export const startPushgateway = () => startServer('prometheus-pushgateway', ['--persistence.file='], newFolder());

export interface PrometheusSetup {
  /** URLs to scrape every second, by job name. Returns once each has been scraped, which takes about six seconds. */
  targets?: Record<string, string>;
  /** Added to each scrape configuration, such as `{ honor_labels: true }`. */
  scrapeConfig?: object;
  /** Added to the scrape configuration of one job, by job name. */
  jobConfigs?: Record<string, object>;
  /** Turns native histograms on, which makes Prometheus ask for protobuf first. */
  protobuf?: boolean;
  /** The text of a rule file. */
  rules?: string;
  /**
   * Expositions to store as they are, with no target labels, `stepSeconds` apart and ending an hour ago. Takes about a
   * second. Query them with `query(expr, timeOf(index))`; an empty one leaves a gap.
   */
  history?: string[];
  stepSeconds?: number;
}

export async function startPrometheus(setup: PrometheusSetup = {}) {
  const { targets = {}, history = [], stepSeconds = 60 } = setup;
  const folder = newFolder();
  const start = Math.floor(Date.now() / 60_000) * 60 - 3600 - history.length * stepSeconds;
  const timeOf = (index: number) => start + index * stepSeconds;
  if (history.length > 0) backfill(folder, history, timeOf);
  writeFileSync(join(folder, 'rules.yml'), setup.rules ?? 'groups: []');
  writeFileSync(join(folder, 'prometheus.yml'), JSON.stringify(configuration(setup)));
  const features = `--enable-feature=exemplar-storage${setup.protobuf ? ',native-histograms' : ''}`;
  const flags = ['--config.file=prometheus.yml', '--storage.tsdb.path=data', features];
  const server = await startServer('prometheus', flags, folder);

  /** The `data` of a reply from `/api/v1/<path>`. Throws Prometheus's own message on an error. */
  const api = async (path: string, parameters = {}) => {
    const response = await fetch(`${server.url}/api/v1/${path}?${new URLSearchParams(parameters)}`);
    const reply = await response.json();
    if (reply.status !== 'success') throw new Error(reply.error);
    return reply.data;
  };
  /** An instant query's series, as `{ metric, value: [time, text] }`. */
  const query = async (expr: string, time?: number) =>
    (await api('query', { query: expr, ...(time !== undefined && { time }) })).result;
  /** What a job's last scrape stored, as sorted `{ labels, value }` with `__name__` and without target labels. */
  const stored = async (job: string) =>
    (await query(`{job=${JSON.stringify(job)},__name__!~"up|scrape_.*"}`))
      .map(({ metric, value }) => {
        const labels = Object.entries(metric).filter(([name]) => name !== 'job' && name !== 'instance');
        return { labels: Object.fromEntries(labels), value: value?.[1] };
      })
      .sort((a, b) => (JSON.stringify(a.labels) < JSON.stringify(b.labels) ? -1 : 1));
  /** Why each job's last scrape failed, or `''`. */
  const scrapeErrors = async () =>
    Object.fromEntries((await api('targets')).activeTargets.map((target) => [target.scrapePool, target.lastError]));

  try {
    await eventually(async () => (await query('up')).length >= Object.keys(targets).length, 'the first scrapes');
  } catch (error) {
    await server.stop();
    throw error;
  }
  return { ...server, api, query, stored, scrapeErrors, timeOf };
}

export type Page = string | { body: string | Uint8Array; contentType: string };

/** Starts a Prometheus that has scraped each exposition under its key as the job. A plain string is served as text 0.0.4. */
export async function scrapePages(pages: Record<string, Page>, setup: PrometheusSetup = {}) {
  const entries = Object.entries(pages);
  const site = await listen((request, response) => {
    const page = entries[Number(request.url.slice(1))][1];
    const { body, contentType } = typeof page === 'string' ? { body: page, contentType: 'text/plain' } : page;
    response.writeHead(200, { 'content-type': contentType }).end(body);
  });
  const targets = Object.fromEntries(entries.map(([job], index) => [job, `${site.url}/${index}`]));
  const prometheus = await startPrometheus({ ...setup, targets }).catch(async (error) => {
    await site.close();
    throw error;
  });
  return { ...prometheus, stop: () => prometheus.stop().then(site.close) };
}

function configuration({ targets = {}, scrapeConfig, jobConfigs }: PrometheusSetup) {
  const interval = Object.keys(targets).length > 50 ? '4s' : '1s';
  return {
    global: { scrape_interval: interval, scrape_timeout: interval, evaluation_interval: '1s' },
    rule_files: ['rules.yml'],
    scrape_configs: Object.entries(targets).map(([job, url]) => ({
      job_name: job,
      metrics_path: new URL(url).pathname,
      static_configs: [{ targets: [new URL(url).host] }],
      ...scrapeConfig,
      ...jobConfigs?.[job],
    })),
  };
}

function backfill(folder: string, pages: string[], timeOf: (index: number) => number) {
  const lines = pages.flatMap((page, index) =>
    page
      .split('\n')
      .filter((line) => line !== '' && !line.startsWith('#'))
      .map((line) => `${line} ${timeOf(index)}\n`),
  );
  writeFileSync(join(folder, 'history.txt'), `${lines.join('')}# EOF\n`);
  execFileSync('promtool', ['tsdb', 'create-blocks-from', 'openmetrics', 'history.txt', 'data'], { cwd: folder });
}
