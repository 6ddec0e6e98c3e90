// A worker thread or a forked process that behaves as its argument says. It tells its parent once it has started.
const { parentPort } = require('node:worker_threads');
const { Registry, shareMetrics } = require('prombridge');

const parent = parentPort ?? process;
const behaviour = process.argv[2];
const collect = {
  exits: () => process.exit(1),
  throws: () => Promise.reject(new Error('database is down')),
  waits: () => new Promise(() => {}),
  blocks: () => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 20_000),
}[behaviour];

const registry = new Registry({ naming: 'legacy' });
registry.counter({ name: 'jobs', help: 'Jobs.', collect }).inc();
if (behaviour !== 'ends') parent.on('message', () => {});
if (behaviour === 'late') setTimeout(() => shareMetrics(registry), 100);
else if (behaviour !== 'silent') shareMetrics(registry);
if (behaviour === 'twice') shareMetrics(registry);
if (parentPort) parentPort.postMessage('started');
else process.send('started');
