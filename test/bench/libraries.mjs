// One interface over the libraries under test. A process loads only the one that it measures.

import { createRequire } from 'node:module';

const require = createRequire(import.meta.url);

export const PEERS = ['prom-client', '@prometheus-io/client', '@platformatic/prom-client'];
export const OLDER = ['prom-client-11', 'prom-client-12', 'prom-client-13', 'prom-client-14'];
export const DROP_IN = 'prombridge/prom-client';

/** `format` is the one that prombridge writes. With `bridged`, a peer's registry is scraped through fromPromClient. */
export function open(library, { format = 'text', bridged = false } = {}) {
  const served = (registry) => ({
    scrape: async () => (await registry.encode(format)).body,
    handler: require('prombridge').metricsHandler(registry),
  });
  if (library === 'prombridge') {
    const { processMetrics, Registry } = require('prombridge');
    const registry = new Registry();
    const make = (type, options) => registry[type.toLowerCase()](options);
    return { make, addDefaults: () => registry.register(processMetrics()), ...served(registry) };
  }
  const client = require(library);
  const old = new client.Registry();
  const make = (type, options) => new client[type]({ ...options, registers: [old] });
  if (!bridged) {
    return {
      make,
      addDefaults: () => client.collectDefaultMetrics({ register: old }),
      scrape: async () => Buffer.from(await old.metrics()),
      handler: async (_, response) => response.setHeader('content-type', old.contentType).end(await old.metrics()),
    };
  }
  const { Registry, fromPromClient } = require('prombridge');
  const registry = new Registry({ naming: 'legacy' });
  registry.register(fromPromClient(old));
  return { make, ...served(registry) };
}
