import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { OLDER, PEERS } from './libraries.mjs';

const here = (path) => fileURLToPath(new URL(path, import.meta.url));
const node = (args, env) =>
  execFileSync(process.execPath, args, { encoding: 'utf8', cwd: here('../..'), env: { ...process.env, ...env } });

/** glibc hands blocks over 32 MB back to the kernel, so that each large body faults in anew. This stops that. */
const KEEP_FREED_MEMORY = { MALLOC_MMAP_MAX_: '0', MALLOC_TRIM_THRESHOLD_: '4000000000' };

const results = new Map();

/** The best of three processes for a time at the usual size: other work on the machine only ever adds to one. */
function measure(spec) {
  const key = JSON.stringify(spec);
  if (!results.has(key)) {
    const runs = Array.from({ length: spec.size ? 1 : 3 }, () =>
      JSON.parse(node(['--expose-gc', here('task.mjs'), key], spec.env)),
    );
    results.set(key, { ...spec, ...runs.sort((a, b) => a.value - b.value)[0] });
  }
  return results.get(key);
}

/** Our result beside the best of the others', once all have been seen to serve the same series. */
function beside(ours, others) {
  const different = others.find(({ series }) => series !== ours.series);
  if (different) throw new Error(`${different.library} served ${different.series}, and we served ${ours.series}`);
  const [best] = others.toSorted((a, b) => a.value - b.value);
  return { ours: ours.value, other: best.value, otherName: best.library };
}

function againstPeers(spec, ourOptions = {}, peers = PEERS) {
  const ours = measure({ ...spec, library: 'prombridge', ...ourOptions });
  return beside(
    ours,
    peers.map((library) => measure({ ...spec, library })),
  );
}

function importTime() {
  const libraries = ['prombridge', ...PEERS];
  const time = (library) =>
    Number(node(['-p', `const t = performance.now(); require('${library}'); String(performance.now() - t)`]));
  const rounds = Array.from({ length: 15 }, () => libraries.map(time));
  const [ours, ...peers] = libraries.map((library, i) => ({
    library,
    value: rounds.map((round) => round[i]).sort((a, b) => a - b)[7],
  }));
  return beside(ours, peers);
}

/** `perSeries` turns a figure for one series into the total in the row's unit. */
function tenfold({ size = 1000, perSeries, ...spec }) {
  const [other, ours] = [size, size * 10].map((scaled) => {
    const { value } = measure({ ...spec, library: 'prombridge', ...(scaled !== 1000 && { size: scaled }) });
    return perSeries ? value * scaled * perSeries : value;
  });
  return { ours, other };
}

export const libraryRows = [
  { work: 'inc(labels), 1,000 series', unit: 'ns', faster: 3.5, run: () => againstPeers({ task: 'inc' }) },
  { work: 'observe(labels), 11 buckets', unit: 'ns', faster: 5, run: () => againstPeers({ task: 'observe' }) },
  { work: 'inc() on a kept child', unit: 'ns', faster: 50, run: () => againstPeers({ task: 'child' }) },
  {
    work: 'inc() on a kept child, bytes allocated',
    unit: 'B',
    // The least that one call can allocate is a boxed number of 12 bytes.
    below: 1,
    run: () => ({ ours: Math.max(measure({ task: 'child', library: 'prombridge' }).allocated, 0) }),
  },
  ...Object.entries({ text: 8, openmetrics: 8, protobuf: 1 }).map(([format, faster]) => ({
    work: `scrape of 99,000 samples, ${format}`,
    unit: 'ms',
    faster,
    run: () => againstPeers({ task: 'scrape' }, format === 'text' ? {} : { format }),
  })),
  ...[...PEERS, ...OLDER].map((library) => ({
    work: `scrape through fromPromClient, ${library}`,
    unit: 'ms',
    faster: library === 'prom-client' ? 3 : 1,
    run: () => beside(measure({ task: 'scrape', library, bridged: true }), [measure({ task: 'scrape', library })]),
  })),
  ...['counter', 'histogram'].map((type) => ({
    work: `memory per ${type} series, of 100,000`,
    unit: 'B',
    times: 1.5,
    run: () => againstPeers({ task: `${type}Memory`, size: 100_000 }),
  })),
  { work: 'import', unit: 'ms', faster: 2, run: importTime },
  {
    work: 'longest block in a scrape of 1,000,000 samples',
    unit: 'ms',
    faster: 10,
    run: () => againstPeers({ task: 'blocking', size: 10_120 }, {}, ['prom-client']),
  },
  ...[
    ['inc on each series, from 1,000', 'µs', { task: 'inc', perSeries: 1e-3 }],
    ['scrape, from 99,000 samples', 'ms', { task: 'scrape' }],
    ['scrape, when malloc keeps freed memory', 'ms', { task: 'scrape', env: KEEP_FREED_MEMORY }],
    ['memory, from 100,000 series', 'MB', { task: 'counterMemory', size: 100_000, perSeries: 1e-6 }],
  ].map(([work, unit, spec]) => ({ work: `tenfold: ${work}`, unit, times: 20, run: () => tenfold(spec) })),
];
