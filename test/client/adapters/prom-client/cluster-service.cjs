// A primary with two workers. Arguments: the old library's name, and `before` or `after` the move.
// Prints the aggregate twice: as the old library gives it, and through fromPromClient.

const cluster = require('node:cluster');
const { once } = require('node:events');
const { fromPromClient, processMetrics, Registry, toPromClient } = require('prombridge');

const [library, stage] = process.argv.slice(2);
const client = require(library);
const aggregator = new client.AggregatorRegistry();

function work(id) {
  let make = (Type, options) => new client[Type](options);
  if (stage === 'before') {
    client.collectDefaultMetrics();
  } else {
    const registry = new Registry({ naming: 'legacy' });
    registry.register(processMetrics());
    toPromClient(registry, client.register);
    make = (Type, options) => registry[Type.toLowerCase()](options);
  }
  const help = 'Help.';
  make('Counter', { name: 'app_jobs', help, labelNames: ['queue'] }).inc({ queue: 'mail' }, id);
  make('Histogram', { name: 'app_seconds', help, buckets: [1, 2] }).observe(id);
  make('Summary', { name: 'app_size', help, percentiles: [0.5] }).observe(id);
  for (const name of ['sum', 'min', 'max', 'average', 'omit']) {
    make('Gauge', { name: `app_${name}`, help, aggregator: name }).set(id * 10);
  }
  process.send('ready');
}

async function lead() {
  await Promise.all([cluster.fork(), cluster.fork()].map((worker) => once(worker, 'message')));
  const registry = new Registry({ naming: 'legacy' });
  registry.register(fromPromClient(aggregator));
  console.log(JSON.stringify([await aggregator.clusterMetrics(), await registry.metrics()]));
  for (const worker of Object.values(cluster.workers)) worker.kill();
}

if (cluster.isPrimary) void lead();
else work(cluster.worker.id);
