import { spawnSync } from 'node:child_process';
import { closeSync, openSync } from 'node:fs';
import { alerts, exposition, renamedFamilies, repository, routeAlerts, routes, slos } from './command-inputs.mjs';
import { command } from './scratch.mjs';

/** The fastest of four runs. Unless `options` say otherwise, the command must find a breaking change. */
function timed(args, options) {
  return Array.from({ length: 4 }, () => command(args, options)).sort((a, b) => a.seconds - b.seconds)[0];
}

function memoized(measure) {
  const results = new Map();
  return (size) => results.get(size) ?? results.set(size, measure(size)).get(size);
}

const both = (write, size) => [write(size, false), write(size, true)];
const expositions = memoized((samples) => both(exposition, samples));
const diffOf = memoized((samples) => timed(['diff', ...expositions(samples)]));
const allRenamed = (families) => timed(['diff', ...both(renamedFamilies, families)]);
const withSlos = memoized((count) => timed(['diff', ...both(routes, count), '--rules', slos(count)]));
const withNegations = (count) => timed(['diff', ...both(routes, count), '--rules', routeAlerts(count, '!=')]);
const fixOf = (count) => timed(['fix', ...both(routes, count), '--rules', routeAlerts(count, '=')], { exits: [0, 1] });
const checkOf = (plainFiles) => timed(['check', '--base', 'main'], { cwd: repository(plainFiles) }).seconds;

function promtoolSeconds(path) {
  const [input, start] = [openSync(path), performance.now()];
  const { error } = spawnSync('promtool', ['check', 'metrics'], { stdio: [input, 'ignore', 'ignore'] });
  closeSync(input);
  if (error) throw new Error('this row needs promtool, which comes with Prometheus', { cause: error });
  return (performance.now() - start) / 1000;
}

/** Compares `size` with a tenth of it. */
function growth(work, unit, times, measure, size) {
  const figure = unit === 's' ? 'seconds' : 'megabytes';
  const run = () => ({ ours: measure(size)[figure], other: measure(size / 10)[figure] });
  return { work: `growth: ${work}`, unit, times, run };
}

export const commandRows = [
  {
    work: 'diff of two expositions of 1,000,000 samples',
    unit: 's',
    faster: 1,
    run: () => ({
      ours: diffOf(1e6).seconds,
      other: promtoolSeconds(expositions(1e6)[0]),
      otherName: 'promtool on one',
    }),
  },
  { work: 'diff of the same, peak memory', unit: 'MB', below: 1000, run: () => ({ ours: diffOf(1e6).megabytes }) },
  {
    work: 'diff of 100,000 samples with 5,000 queries',
    unit: 's',
    times: 2,
    run: () => ({
      ours: timed(['diff', ...expositions(1e5), '--rules', alerts(5000)]).seconds,
      other: diffOf(1e5).seconds,
      otherName: 'no queries',
    }),
  },
  {
    work: 'check with 5,000 source files that declare nothing',
    unit: 's',
    times: 3,
    run: () => ({ ours: checkOf(5000), other: checkOf(0), otherName: 'without them' }),
  },
  growth('diff of 1,000,000 samples', 's', 20, diffOf, 1e6),
  growth('diff of 1,000,000 samples, memory', 'MB', 20, diffOf, 1e6),
  growth('diff of 10,000 renamed families', 's', 20, allRenamed, 10_000),
  growth('diff with 3,000 SLOs that record the same names', 's', 12, withSlos, 3000),
  growth('diff with 3,000 SLOs, memory', 'MB', 12, withSlos, 3000),
  growth('diff with 5,000 != matchers over 10,000 series', 's', 12, withNegations, 5000),
  growth('fix of one file with 10,000 rules', 's', 12, fixOf, 10_000),
];
