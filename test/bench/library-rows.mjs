import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { DROP_IN, OLDER, PEERS } from './libraries.mjs';
import { median } from './workload.mjs';

const here = (path) => fileURLToPath(new URL(path, import.meta.url));
const node = (args) => execFileSync(process.execPath, args, { encoding: 'utf8', cwd: here('../..') });

const results = new Map();

/** The best of four processes, because other work on the machine can only add to a time. A slow task runs `once`. */
function measure(spec) {
  const key = JSON.stringify(spec, Object.keys(spec).sort());
  if (!results.has(key)) {
    const runs = Array.from({ length: spec.once ? 1 : 4 }, () =>
      JSON.parse(node(['--expose-gc', here('task.mjs'), key])),
    );
    results.set(key, { ...spec, ...runs.sort((a, b) => a.value - b.value)[0] });
  }
  return results.get(key);
}

/** Our result beside the best of the others. All must have served the same series. */
function beside(ours, others) {
  const different = others.find(({ series }) => series !== ours.series);
  if (different) throw new Error(`${different.library} served ${different.series}, and we served ${ours.series}`);
  const [best] = others.toSorted((a, b) => a.value - b.value);
  return { ours: ours.value, other: best.value, otherName: best.library };
}

/** `ours` is what differs in our run of the task. */
function row(work, unit, target, spec, { peers = PEERS, ...ours } = {}) {
  const others = () => peers.map((library) => measure({ ...spec, library }));
  return { work, unit, ...target, run: () => beside(measure({ ...spec, library: 'prombridge', ...ours }), others()) };
}

/** The engine compiles a call differently once it has seen other metrics and labels, so each call is measured twice. */
function callRows(work, faster, task, ours) {
  return [
    row(work, 'ns', { faster }, { task }, ours),
    row(`${work}, alone`, 'ns', { faster }, { task, alone: true }, ours),
  ];
}

const bridged = (library) => ({ library, bridged: true, peers: [library] });

function importTime() {
  const libraries = ['prombridge', ...PEERS];
  const time = (library) =>
    Number(node(['-p', `const t = performance.now(); require('${library}'); String(performance.now() - t)`]));
  const rounds = Array.from({ length: 11 }, () => libraries.map(time));
  const [ours, ...peers] = libraries.map((library, i) => ({ library, value: median(rounds.map((round) => round[i])) }));
  return beside(ours, peers);
}

/** `perSeries` turns a figure for one series into the total in the row's unit. */
function tenfold({ size = 1000, perSeries, ...spec }) {
  const [other, ours] = [size, size * 10].map((scaled) => {
    const { value } = measure({
      ...spec,
      library: 'prombridge',
      ...(scaled !== 1000 && { size: scaled, once: spec.task !== 'inc' }),
    });
    return perSeries ? value * scaled * perSeries : value;
  });
  return { ours, other };
}

export const libraryRows = [
  ...callRows('inc(labels)', 3.5, 'inc'),
  ...callRows('inc, labels in another order', 2.5, 'otherOrder'),
  ...callRows('inc, a label value concatenated per call', 1.2, 'concatenated'),
  ...callRows('labels(a, b, c).inc()', 3, 'positional'),
  ...callRows('observe(labels), 11 buckets', 5, 'observe'),
  ...callRows('timer ended with more labels', 2.5, 'timer'),
  ...callRows('observe on a summary, window of 5 buckets', 3, 'summary'),
  ...callRows('inc() on a kept child', 50, 'child'),
  {
    work: 'inc() on a kept child, bytes allocated',
    unit: 'B',
    // The least that one call can allocate is a boxed number of 12 bytes.
    below: 1,
    run: () => ({ ours: Math.max(measure({ task: 'child', library: 'prombridge' }).allocated, 0) }),
  },
  row('scrape of 99,000 samples, text', 'ms', { faster: 8 }, { task: 'scrape' }),
  ...Object.entries({ openmetrics: 8, protobuf: 1 }).map(([format, faster]) =>
    row(`scrape of 99,000 samples, ${format}`, 'ms', { faster }, { task: 'scrape' }, { format }),
  ),
  row('scrape of 99,000 samples over HTTP', 'ms', { faster: 6 }, { task: 'http' }),
  row('scrape of a gauge reset and refilled, 1,000 series', 'ms', { faster: 1.5 }, { task: 'refilledGauge' }),
  row('scrape of the default metrics', 'ms', { faster: 1.2 }, { task: 'defaults', alone: true }),
  row('fromPromClient over HTTP, prom-client', 'ms', { faster: 3 }, { task: 'http' }, bridged('prom-client')),
  ...[...PEERS, ...OLDER].map((library) => {
    const spec = { task: 'scrape', ...(OLDER.includes(library) && { once: true }) };
    const faster = library === 'prom-client' ? 3 : 1;
    return row(`fromPromClient scrape, ${library}`, 'ms', { faster }, spec, bridged(library));
  }),
  ...callRows('drop-in: inc(labels)', 2.5, 'inc', { library: DROP_IN }),
  ...callRows('drop-in: timer', 2, 'timer', { library: DROP_IN }),
  row('drop-in: scrape of 99,000 samples over HTTP', 'ms', { faster: 3 }, { task: 'http' }, { library: DROP_IN }),
  row(
    'cluster of 8 workers, 9,900 samples each',
    'ms',
    { faster: 3 },
    { task: 'cluster', size: 100, alone: true, once: true },
    { library: DROP_IN, peers: ['prom-client'] },
  ),
  ...['counter', 'histogram'].map((type) =>
    row(
      `memory per ${type} series, of 100,000`,
      'B',
      { times: 1.5 },
      { task: `${type}Memory`, size: 100_000, once: true },
    ),
  ),
  { work: 'import', unit: 'ms', faster: 2, run: importTime },
  row(
    'longest block in a scrape of 1,000,000 samples',
    'ms',
    { faster: 10 },
    { task: 'blocking', size: 10_120, once: true },
    { peers: ['prom-client'] },
  ),
  ...[
    ['inc on each of 10,000 series', 'µs', { task: 'inc', perSeries: 1e-3 }],
    ['scrape of 990,000 samples', 'ms', { task: 'scrape' }],
    ['scrape of 990,000 samples over HTTP', 'ms', { task: 'http' }],
    ['memory of 1,000,000 series', 'MB', { task: 'counterMemory', size: 100_000, perSeries: 1e-6 }],
  ].map(([work, unit, spec]) => ({ work: `growth: ${work}`, unit, times: 20, run: () => tenfold(spec) })),
];
