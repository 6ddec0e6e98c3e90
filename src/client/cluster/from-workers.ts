import type { Cluster } from 'node:cluster';
import { PrombridgeError, showValue } from '../../model/errors.js';
import type { MetricFamily } from '../../model/family.js';
import { checkOptionNames, invalidOption } from '../../model/options.js';
import { allOf, andThen, type MaybePromise } from '../../model/promises.js';
import { runInSlices } from '../../model/steps.js';
import {
  type CollectContext,
  type Collector,
  type CollectorOptions,
  type Naming,
  READS_SEPARATELY,
} from '../registry/collector.js';
import { Scrape } from '../registry/scrape.js';
import { askWorker } from './ask-worker.js';
import { describeWorker, isRunning, isWorker, type MetricsWorker } from './channels.js';
import { mergeFamilies } from './merge.js';
import { FamilyUnpacker, type LabelLists } from './packing.js';

export interface FromWorkersOptions extends CollectorOptions {
  /** Lists the worker threads or forked processes to read, at each scrape. Default: the workers of `node:cluster`. */
  readonly workers?: () => Iterable<MetricsWorker>;
}

/**
 * A collector for the primary. It reads every worker that calls `shareMetrics()`, and combines their metrics by each
 * metric's `aggregator`. Counters keep the names that the workers gave them, unless you set `naming`.
 *
 * @example
 * const registry = new Registry({ onError: 'skip' });
 * registry.register(fromWorkers());
 */
export function fromWorkers(options: FromWorkersOptions = {}): Collector {
  checkOptionNames('fromWorkers()', options, ['name', 'naming', 'workers']);
  const { name = 'workers', naming = 'legacy', workers = clusterWorkers } = options;
  if (typeof workers !== 'function') throw invalidOption('fromWorkers()', 'workers', 'a function', workers);
  return new WorkersCollector(name, naming, workers);
}

/** Loaded on first use, because some application servers crash when it is imported. */
export function nodeCluster(): Cluster {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- see above
  return require('node:cluster') as Cluster;
}

function clusterWorkers(): MetricsWorker[] {
  return Object.values(nodeCluster().workers ?? {}).filter((worker) => worker !== undefined);
}

function checkedWorkers(listed: unknown): MetricsWorker[] {
  const refuse = (given: string): PrombridgeError =>
    new PrombridgeError(
      'PROMBRIDGE_INVALID_OPTION',
      `the option workers must return a list of worker threads or forked processes, not ${given}.`,
    );
  if (!(Symbol.iterator in Object(listed))) throw refuse(showValue(listed));
  return Array.from(new Set(listed as Iterable<unknown>), (worker) => {
    if (!isWorker(worker)) throw refuse(`a list with ${showValue(worker)}`);
    return worker;
  });
}

class WorkersCollector implements Collector {
  readonly [READS_SEPARATELY] = true;
  private readonly unpacker = new FamilyUnpacker();
  /** The workers that have answered before, with what messages call them and the labels that they sent. */
  private readonly known = new Map<MetricsWorker, { readonly name: string; readonly lists: LabelLists }>();

  constructor(
    readonly name: string,
    readonly naming: Naming,
    private readonly listWorkers: () => Iterable<MetricsWorker>,
  ) {}

  collect(context?: CollectContext): MaybePromise<MetricFamily[]> {
    const scrape = Scrape.of(context);
    const workers = checkedWorkers(this.listWorkers()).filter(isRunning);
    this.reportGone(workers, scrape);
    if (workers.length === 0) return [];
    const reads = workers.map((worker) => this.read(worker, scrape));
    return andThen(allOf(reads), (lists) => {
      const families = lists.flatMap((list) => list ?? []);
      this.unpacker.trim(families.reduce((count, family) => count + family.points.length, 0));
      return families.length === 0 ? [] : runInSlices(mergeFamilies(families, scrape.settings.report));
    });
  }

  /** Each worker is a source of its own, so that with `onError: 'skip'` only the one that fails is left out. */
  private read(worker: MetricsWorker, scrape: Scrape): MaybePromise<MetricFamily[] | undefined> {
    const name = describeWorker(worker);
    const subject = this.known.has(worker) ? name : `${name} (which has not shared any metrics yet)`;
    return scrape.read(worker, subject, async ({ signal }) => {
      const known: LabelLists = this.known.get(worker)?.lists ?? new Map();
      const packed = await askWorker(worker, [...known.keys()], scrape.settings.timeout, signal);
      const { families, lists } = this.unpacker.unpack(packed, known);
      this.known.set(worker, { name, lists });
      return families;
    });
  }

  private reportGone(running: readonly MetricsWorker[], scrape: Scrape): void {
    for (const [worker, { name }] of this.known) {
      if (running.includes(worker)) continue;
      this.known.delete(worker);
      const message = `${name} has stopped. Its counts are no longer in the totals, which Prometheus sees as a reset.`;
      scrape.settings.report({ code: 'PROMBRIDGE_WORKER_GONE', message });
    }
  }
}
