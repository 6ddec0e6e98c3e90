import { bodyText, encode } from '../../formats/encode.js';
import type { Encoded, EncodeOptions, Format } from '../../formats/format.js';
import { TOP_LEVEL } from '../metrics/definition.js';
import type { Problem } from '../../model/errors.js';
import type { MetricFamily } from '../../model/family.js';
import { labelsFrom, type LabelValue } from '../../model/labels.js';
import { checkOptionNames, invalidOption } from '../../model/options.js';
import { catchingRejections, type MaybePromise } from '../../model/promises.js';
import { runBlocking, runInSlices, type Steps } from '../../model/steps.js';
import type { Collector, Naming } from './collector.js';
import { Gatherer } from './gather.js';
import { CounterNames, namingRule } from './naming.js';
import { warnOncePerCause } from './problems.js';
import { Registrations } from './registrations.js';
import { findSampleValue } from './sample-value.js';
import { DEFAULT_TIMEOUT_MS, Scrape } from './scrape.js';
import { View } from './view.js';

const OWNER = 'a registry';

export interface RegistryOptions {
  /** Default: `standard`, and each counter that this renames is reported once. */
  readonly naming?: Naming;
  /** `fail`, the default, fails the scrape when a collector does. `skip` serves the rest and reports it. */
  readonly onError?: 'fail' | 'skip';
  /** Called when invalid data is repaired or skipped. Default: one process warning per cause. */
  readonly onProblem?: (problem: Problem) => void;
  /** Milliseconds to wait for async collectors. Default: what the scraper allows, or else 10,000. */
  readonly timeout?: number;
}

export interface GatherOptions {
  /** Milliseconds for this scrape. It cannot extend a `timeout` that the registry was given. */
  readonly timeout?: number;
}

/**
 * Holds metrics and collectors, and serves them as one exposition. There is no global registry.
 *
 * @example
 * const registry = new Registry();
 * registry.counter({ name: 'jobs_total', help: 'Jobs done.' }).inc();
 * console.log(await registry.metrics());
 */
export class Registry extends View {
  private readonly gatherer: Gatherer;
  /** @internal */
  readonly report: (problem: Problem) => void;
  private readonly skipFailures: boolean;
  private readonly timeout: number | undefined;

  constructor(options: RegistryOptions = {}) {
    checkOptions(options);
    const { naming, onError = 'fail', onProblem = warnOncePerCause(), timeout } = options;
    const report = catchingRejections(onProblem);
    const counterNames = new CounterNames(namingRule(naming), report);
    super(new Registrations(counterNames), TOP_LEVEL);
    this.gatherer = new Gatherer(counterNames);
    this.report = report;
    this.skipFailures = onError === 'skip';
    this.timeout = timeout;
  }

  /** Reads every collector. Families are sorted by name, and their series by labels. */
  async gather(options?: GatherOptions): Promise<MetricFamily[]> {
    return runInSlices(await this.start(false, options));
  }

  /** Like `gather`, for code that cannot await, such as an exit handler. An async collector counts as failed. */
  gatherBlocking(): MetricFamily[] {
    return runBlocking(this.start(true) as Steps<MetricFamily[]>);
  }

  /** The exposition in text format 0.0.4. */
  async metrics(options?: GatherOptions): Promise<string> {
    return bodyText(await this.encode('text', options));
  }

  /** The exposition as bytes, with the `Content-Type` to send. */
  async encode(format: Format = 'text', options?: GatherOptions & EncodeOptions): Promise<Encoded> {
    return encode(await this.gather(options), format, options);
  }

  /**
   * Scrapes the registry, and returns the value of the sample with this name and exactly these labels. It is for tests.
   *
   * @example
   * await registry.sampleValue('request_seconds_bucket', { route: '/pay', le: 0.5 }); // a number, or undefined
   */
  async sampleValue(name: string, labels: Readonly<Record<string, LabelValue>> = {}): Promise<number | undefined> {
    return findSampleValue(await this.gather(), name, labelsFrom(labels));
  }

  /** @internal Starts a scrape of the collectors that `reads` accepts. It stays synchronous if they all are. */
  start(
    blocking: boolean,
    options: GatherOptions = {},
    reads: (collector: Collector) => boolean = () => true,
  ): MaybePromise<Steps<MetricFamily[]>> {
    checkTimeout(options.timeout);
    const timeouts = [this.timeout, options.timeout].filter((given) => given !== undefined);
    const timeout = timeouts.length > 0 ? Math.min(...timeouts) : DEFAULT_TIMEOUT_MS;
    const scrape = new Scrape({ owner: this, timeout, blocking, skipFailures: this.skipFailures, report: this.report });
    const sources = this.registrations.all().filter(({ collector }) => reads(collector));
    return this.gatherer.start(sources, scrape);
  }
}

function checkOptions(options: RegistryOptions): void {
  checkOptionNames(OWNER, options, ['naming', 'onError', 'onProblem', 'timeout']);
  const { onError, onProblem, timeout } = options as Record<string, unknown>;
  if (onError !== undefined && onError !== 'fail' && onError !== 'skip') {
    throw invalidOption(OWNER, 'onError', 'fail or skip', onError);
  }
  if (onProblem !== undefined && typeof onProblem !== 'function') {
    throw invalidOption(OWNER, 'onProblem', 'a function', onProblem);
  }
  checkTimeout(timeout);
}

function checkTimeout(timeout: unknown): void {
  const valid = timeout === undefined || (typeof timeout === 'number' && timeout > 0);
  if (!valid) throw invalidOption(OWNER, 'timeout', 'a number of milliseconds above 0', timeout);
}
