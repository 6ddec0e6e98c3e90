// Two worker threads on @prometheus-io/client. Prints their aggregate as fromPromClient serves it.

const { once } = require('node:events');
const { setTimeout: sleep } = require('node:timers/promises');
const { isMainThread, parentPort, Worker, workerData } = require('node:worker_threads');
const { Counter, WorkerRegistry } = require('@prometheus-io/client');
const { fromPromClient, Registry } = require('prombridge');

const aggregator = new WorkerRegistry();

async function lead() {
  const workers = [1, 2].map((jobs) => new Worker(__filename, { workerData: jobs }));
  await Promise.all(workers.map((worker) => once(worker, 'message')));
  while (WorkerRegistry.workerCount() < workers.length) await sleep(10);
  const registry = new Registry({ naming: 'legacy' });
  registry.register(fromPromClient(aggregator));
  console.log(JSON.stringify(await registry.metrics()));
  await Promise.all(workers.map((worker) => worker.terminate()));
}

if (isMainThread) {
  void lead();
} else {
  new Counter({ name: 'jobs', help: 'Jobs.' }).inc(workerData);
  parentPort.on('message', () => undefined).postMessage('ready');
}
