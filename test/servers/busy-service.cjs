'use strict';

// A service whose metrics never stand still. It tells its parent its port, and its heap on request.

const { createServer } = require('node:http');
const client = require('prom-client');
const { fromPromClient, metricsHandler, Registry } = require('prombridge');

const old = new client.Registry();
const bridged = new client.Counter({
  name: 'bridged_total',
  help: 'Counted by prom-client, in an async collect().',
  registers: [old],
  async collect() {
    await new Promise(setImmediate);
    this.inc();
  },
});

const registry = new Registry({ naming: 'legacy' });
registry.register(fromPromClient(old));
const requests = registry.counter({ name: 'requests_total', help: 'Requests.', labelNames: ['route'] });
const sizes = registry.histogram({ name: 'size_bytes', help: 'Sizes.', labelNames: ['route'], buckets: [1, 5, 9] });

const scopes = [];
let tick = 0;
setInterval(() => {
  const labels = { route: `/${tick++ % 7}` };
  bridged.inc();
  requests.inc(labels, 1, { tick });
  sizes.observe(labels, tick % 11);
  const scope = registry.withLabels({ epoch: tick }).scope();
  scope.counter({ name: 'votes_total', help: 'Votes.' }).inc();
  if (scopes.push(scope) > 5) scopes.shift().dispose();
}, 1);

const handler = metricsHandler(registry, { formats: ['text', 'openmetrics', 'protobuf'] });
const server = createServer(handler).listen(0, '127.0.0.1', () => process.send(server.address().port));
process.on('message', () => {
  global.gc();
  global.gc();
  process.send(process.memoryUsage().heapUsed);
});
process.on('disconnect', () => process.exit());
