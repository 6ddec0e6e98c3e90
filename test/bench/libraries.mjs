// One interface over the libraries under test. A process loads only the one that it measures.

import { createRequire } from 'node:module';

const require = createRequire(import.meta.url);

export const PEERS = ['prom-client', '@prometheus-io/client', '@platformatic/prom-client'];
export const OLDER = ['prom-client-11', 'prom-client-12', 'prom-client-13', 'prom-client-14'];

/** `format` is ours to write. With `bridged`, a peer's registry is scraped through fromPromClient. */
export function open(library, { format = 'text', bridged = false } = {}) {
  const ours = (registry) => async () => (await registry.encode(format)).body;
  if (library === 'prombridge') {
    const registry = new (require('prombridge').Registry)();
    return { make: (type, options) => registry[type.toLowerCase()](options), scrape: ours(registry) };
  }
  const client = require(library);
  const old = new client.Registry();
  const make = (type, options) => new client[type]({ ...options, registers: [old] });
  if (!bridged) return { make, scrape: async () => Buffer.from(await old.metrics()) };
  const { Registry, fromPromClient } = require('prombridge');
  const registry = new Registry({ naming: 'legacy' });
  registry.register(fromPromClient(old));
  return { make, scrape: ours(registry) };
}
