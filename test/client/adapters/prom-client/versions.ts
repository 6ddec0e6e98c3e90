import { createRequire } from 'node:module';
import { fromPromClient, Registry } from '../../../../src/index.js';

const require = createRequire(import.meta.url);

export const versions = {
  11: require('prom-client-11'),
  12: require('prom-client-12'),
  13: require('prom-client-13'),
  14: require('prom-client-14'),
  15: require('prom-client'),
  io: require('@prometheus-io/client'),
  plt: require('@platformatic/prom-client'),
};

export const ALL = Object.keys(versions);
export const WITH_OPENMETRICS = ['15', 'io', 'plt'];
export const WITH_CALLBACKS = ['13', '14', ...WITH_OPENMETRICS];

/** An empty registry of one version, with a short way to make each metric type in it. */
export function oldRegistry(version: string, { openMetrics = false } = {}) {
  const client = versions[version];
  const old = openMetrics ? new client.Registry(client.Registry.OPENMETRICS_CONTENT_TYPE) : new client.Registry();
  const maker =
    (Type) =>
    (name: string, options = {}) =>
      new Type({ name, help: `About ${name}.`, registers: [old], ...options });
  const [C, G, H, S] = [client.Counter, client.Gauge, client.Histogram, client.Summary].map(maker);
  return { client, old, C, G, H, S };
}

/** A new registry that wraps `old`, under legacy naming unless told otherwise, with the problems that it reports. */
export function bridge(old, options = {}, adapterOptions = {}) {
  const problems = [];
  const registry = new Registry({ naming: 'legacy', onProblem: (problem) => problems.push(problem), ...options });
  registry.register(fromPromClient(old, adapterOptions));
  const openMetrics = async () => new TextDecoder().decode((await registry.encode('openmetrics')).body);
  return { registry, problems, codes: () => [...new Set(problems.map(({ code }) => code))], openMetrics };
}
