import { fork } from 'node:child_process';
import { once } from 'node:events';
import { Agent, get } from 'node:http';
import { connect } from 'node:net';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { gunzipSync } from 'node:zlib';
import { expect, it, onTestFinished } from 'vitest';
import { CONTENT_TYPES } from '../../src/formats/format.js';
import { readProtobuf } from '../../src/formats/protobuf/read.js';
import { readText } from '../../src/formats/read/index.js';
import { seriesText } from '../../src/model/labels.js';

const SCRAPES = 10_000;
const WARM_UP = 4000;
const AT_ONCE = 50;
const FORMATS = Object.keys(CONTENT_TYPES);

async function scrape(agent, port, index) {
  const format = FORMATS[index % FORMATS.length];
  const headers = { accept: CONTENT_TYPES[format], 'accept-encoding': index % 2 ? 'gzip' : 'identity' };
  const [response] = await once(get({ host: '127.0.0.1', port, agent, headers }), 'response');
  const sent = await buffer(response);
  expect([response.statusCode, response.headers['content-type']]).toEqual([200, CONTENT_TYPES[format]]);
  const body = index % 2 ? gunzipSync(sent) : sent;
  const refuse = (issue) => expect.unreachable(issue.message ?? issue);
  if (format === 'protobuf') return readProtobuf(body, { file: 'page', onDuplicate: refuse });
  return readText(body.toString(), { file: 'page', format, checkSpec: true, onIssue: refuse });
}

async function hangUp(port) {
  const socket = connect(port, '127.0.0.1');
  socket.write('GET / HTTP/1.1\r\nHost: a\r\nAccept-Encoding: gzip\r\n\r\n', () => socket.resetAndDestroy());
  await once(socket, 'close');
}

it('serves valid pages, counters that never fall and a flat heap under load', async ({ annotate }) => {
  const service = fork(join(import.meta.dirname, 'busy-service.cjs'), { execArgv: ['--expose-gc'] });
  const agent = new Agent({ keepAlive: true });
  onTestFinished(() => void (agent.destroy(), service.kill()));
  const [port] = await once(service, 'message');
  const heap = async () => (service.send('heap'), (await once(service, 'message'))[0]);

  const highest = new Map();
  const epochs = new Set();
  async function check(index) {
    // Overlapping scrapes may finish in any order, so each is held to those that ended before it began.
    const floor = new Map(highest);
    for (const { name, points } of await scrape(agent, port, index)) {
      for (const { labels, value, count } of points) {
        if (name === 'votes_total') {
          epochs.add(labels.epoch);
          continue;
        }
        const series = seriesText(name, labels);
        if (!((value ?? count) >= (floor.get(series) ?? 0))) expect.unreachable(`${series} fell`);
        floor.delete(series);
        highest.set(series, Math.max(value ?? count, highest.get(series) ?? 0));
      }
    }
    expect([...floor.keys()], 'series that vanished').toEqual([]);
    if (index % 10 === 0) await hangUp(port);
  }

  let next = 0;
  const runUntil = (end) =>
    Promise.all(
      Array.from({ length: AT_ONCE }, async () => {
        while (next < end) await check(next++);
      }),
    );
  await runUntil(WARM_UP);
  const warm = await heap();
  await runUntil(SCRAPES);
  const growth = (await heap()) - warm;

  await annotate(`heap ${warm} B, growth ${growth} B, ${epochs.size} scopes seen`);
  expect(highest.get('bridged_total')).toBeGreaterThan(100);
  expect(epochs.size).toBeGreaterThan(50);
  // Less than one small object kept for each scrape.
  expect(growth).toBeLessThan(100 * (SCRAPES - WARM_UP));
});
