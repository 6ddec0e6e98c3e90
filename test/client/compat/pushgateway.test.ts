import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { buffer } from 'node:stream/consumers';
import { gunzipSync } from 'node:zlib';
import promClient from 'prom-client';
import { expect, it, onTestFinished } from 'vitest';
import * as dropIn from '../../../src/prom-client.js';

/** Records each request. It refuses the job `refused`, and never answers the job `slow`. */
async function gateway() {
  const requests: object[] = [];
  const server = createServer(async (request, response) => {
    const { method, url, headers } = request;
    const bytes = await buffer(request).catch(() => Buffer.alloc(0));
    const body = String(headers['content-encoding'] ? gunzipSync(bytes) : bytes);
    requests.push({ method, url, body, authorization: headers.authorization, team: headers.team });
    if (!url.includes('slow')) response.writeHead(url.includes('refused') ? 400 : 200).end('answer');
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => void server.close().closeAllConnections());
  return { requests, host: `127.0.0.1:${(server.address() as AddressInfo).port}` };
}

it("sends prom-client's requests, and gives its results", async () => {
  const run = async (library) => {
    const { requests, host } = await gateway();
    const registry = new library.Registry();
    new library.Counter({ name: 'jobs', help: 'Jobs.', registers: [registry] }).inc();
    const client = new library.Pushgateway(
      `http://me:secret@${host}/base`,
      { headers: { team: 'a', 'Content-Encoding': 'gzip' } },
      registry,
    );
    const group = { jobName: 'a&b', groupings: { zone: 'x y' } };
    const results = [await client.push(group), await client.pushAdd(group), await client.delete(group)];
    await new library.Pushgateway(`http://${host}`, { requireJobName: false }, registry).pushAdd();
    expect(() => client.push({})).toThrow('Missing jobName');
    await expect(client.push({ jobName: 'refused' })).rejects.toThrow('push failed with status 400, answer');
    const impatient = new library.Pushgateway(`http://${host}`, { timeout: 20 }, registry);
    await expect(impatient.push({ jobName: 'slow' })).rejects.toThrow('timed out');
    return [requests.slice(0, 5), results.map(({ resp, body }) => [resp.statusCode, body])];
  };
  expect(await run(dropIn)).toEqual(await run(promClient));
});

it('uses base64 for a value that the gateway cannot read from a path', async () => {
  const { requests, host } = await gateway();
  await new dropIn.Pushgateway(`http://${host}`).delete({ jobName: 'a', groupings: { path: '/var/tmp', none: '' } });
  expect(requests).toMatchObject([{ url: '/metrics/job/a/path@base64/L3Zhci90bXA/none@base64/=' }]);
});

it('rejects when the registry fails', async () => {
  const { host } = await gateway();
  const registry = new dropIn.Registry();
  new dropIn.Gauge({ name: 'g', help: 'G.', registers: [registry], collect: () => Promise.reject(new Error('down')) });
  await expect(new dropIn.Pushgateway(`http://${host}`, {}, registry).push({ jobName: 'a' })).rejects.toThrow('down');
});
