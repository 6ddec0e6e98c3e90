// A cluster of two workers. The arguments name the API of the primary and of the workers. It prints one scrape.
const cluster = require('node:cluster');
const { once } = require('node:events');

const [primaryApi, workerApi, setRegistriesApi = workerApi] = process.argv.slice(2);

async function runPrimary() {
  const workers = [cluster.fork(), cluster.fork()];
  await Promise.all(workers.map((worker) => once(worker, 'message')));
  try {
    if (primaryApi !== 'prombridge') return await new (require(primaryApi).AggregatorRegistry)().clusterMetrics();
    const { Registry, fromWorkers } = require('prombridge');
    const registry = new Registry();
    registry.register(fromWorkers());
    return await registry.metrics();
  } finally {
    cluster.disconnect();
  }
}

function runWorker() {
  const client = require(workerApi);
  const { id } = cluster.worker;
  const second = new client.Registry(client.openMetricsContentType);
  const options = { help: 'Help.', labelNames: ['worker'] };
  client.register.setDefaultLabels({ env: 'test' });
  new client.Counter({ name: 'jobs', ...options, registers: [second] }).inc(id);
  new client.Counter({ name: 'own_total', ...options }).inc({ worker: id });
  new client.Histogram({ name: 'seconds', ...options }).observe(id);
  new client.Summary({ name: 'bytes', ...options }).observe(id);
  for (const aggregator of ['sum', 'min', 'max', 'average', 'omit']) {
    new client.Gauge({ name: aggregator, aggregator, ...options }).set(id);
  }
  const ownEnv = { help: 'Help.', labelNames: ['env'] };
  const calls = new client.Counter({ name: 'calls_total', ...ownEnv });
  const waits = new client.Histogram({ name: 'wait_seconds', ...ownEnv });
  for (const labels of [{ env: '' }, { env: 0 }, { env: undefined }, { env: 'test' }, { env: 'other' }]) {
    calls.inc(labels, id);
    waits.observe(labels, id);
  }
  if (process.argv.includes('prom-client')) client.joinGlobalRegistries?.(require('prom-client'));
  new client.AggregatorRegistry();
  require(setRegistriesApi).AggregatorRegistry.setRegistries([client.register, second]);
  process.send('started');
}

if (cluster.isPrimary) runPrimary().then(console.log);
else runWorker();
