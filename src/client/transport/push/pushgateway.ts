import { encode, encodeBlocking } from '../../../formats/encode.js';
import type { Encoded } from '../../../formats/format.js';
import { asGauges } from '../../../formats/write/sections.js';
import { PrombridgeError, type Problem } from '../../../model/errors.js';
import type { MetricFamily } from '../../../model/family.js';
import { checkOptionNames } from '../../../model/options.js';
import {
  catchingRejections,
  isThenable,
  LONGEST_TIMER_MS,
  type MaybePromise,
  mayGoUnawaited,
} from '../../../model/promises.js';
import { warnOncePerCause } from '../../registry/problems.js';
import { gzip, gzipBlocking } from '../gzip.js';
import { Address, invalidPush, labelsOfGroup, pathOf, type AddressOptions, type PushGroup } from './address.js';
import { checkReservedLabels, escapedNames, overwrittenLabels } from './checks.js';
import { Delivery } from './delivery.js';
import { gathererOf, readyText, type PushSource } from './source.js';
import { send, sendFromChild, type BlockingPushTransport, type PushRequest, type PushTransport } from './transports.js';

export interface PushgatewayOptions extends AddressOptions {
  /** Default: `text`. Only `protobuf` carries native histograms. The gateway does not read OpenMetrics. */
  readonly format?: 'text' | 'protobuf';
  /** Writes the body, in place of `format`. The blocking calls need it to be synchronous. */
  readonly encoder?: (families: readonly MetricFamily[]) => Encoded | Promise<Encoded>;
  /** Default: the global `fetch`. */
  readonly transport?: PushTransport;
  /** For the blocking calls, which cannot use `transport`. Default: a short-lived child process. */
  readonly blockingTransport?: BlockingPushTransport;
  /** Default: `false`, since the gateway reads it only from version 1.5 on. */
  readonly gzip?: boolean;
  /** Milliseconds for sending one push, retries included. Default: 10,000. */
  readonly timeout?: number;
  /** Further attempts after a network error or a 5xx. Default: 2. */
  readonly retries?: number;
  /** Called when data is repaired, or the gateway will overwrite a label. Default: one process warning per cause. */
  readonly onProblem?: (problem: Problem) => void;
}

const OPTION_NAMES = [
  'headers',
  'auth',
  'format',
  'encoder',
  'transport',
  'blockingTransport',
  'gzip',
  'timeout',
  'retries',
  'onProblem',
] as const;

type Method = PushRequest['method'];

/**
 * A client for the Prometheus Pushgateway. A push that fails throws a `PushError`.
 *
 * @example
 * await new Pushgateway('http://localhost:9091').pushAll({ job: 'etl' }, registry);
 */
export class Pushgateway {
  readonly #address: Address;
  readonly #options: PushgatewayOptions &
    Required<Pick<PushgatewayOptions, 'format' | 'timeout' | 'retries' | 'onProblem'>>;

  /** `url` may have a path prefix, and a user and password. */
  constructor(url: string | URL, options: PushgatewayOptions = {}) {
    checkOptionNames('a Pushgateway', options, OPTION_NAMES);
    const { format = 'text', timeout = 10_000, retries = 2, onProblem = warnOncePerCause() } = options;
    if (!['text', 'protobuf'].includes(format)) throw invalidPush('the gateway takes the format text or protobuf.');
    if (!(timeout > 0 && timeout <= LONGEST_TIMER_MS))
      throw invalidPush('timeout must be a number of milliseconds above 0.');
    if (!Number.isInteger(retries) || retries < 0) throw invalidPush('retries must be a whole number, 0 or more.');
    this.#address = new Address(url, options);
    this.#options = { ...options, format, timeout, retries, onProblem: catchingRejections(onProblem) };
  }

  /** Replaces everything in the group (PUT). */
  pushAll(group: PushGroup, source: PushSource): Promise<void> {
    return this.#push('PUT', group, source);
  }

  /** Replaces the families that are sent, and leaves the group's others (POST). */
  pushAdd(group: PushGroup, source: PushSource): Promise<void> {
    return this.#push('POST', group, source);
  }

  /** Deletes exactly this group, and none that has further labels. */
  async delete(group: PushGroup): Promise<void> {
    await this.#deliver('DELETE', pathOf(labelsOfGroup(group)));
  }

  /** Like `pushAll`, for code that cannot await, such as an `exit` handler. The source must be synchronous. */
  pushAllBlocking(group: PushGroup, source: PushSource): void {
    this.#pushBlocking('PUT', group, source);
  }

  pushAddBlocking(group: PushGroup, source: PushSource): void {
    this.#pushBlocking('POST', group, source);
  }

  deleteBlocking(group: PushGroup): void {
    this.#deliverBlocking('DELETE', pathOf(labelsOfGroup(group)));
  }

  async #push(method: Method, group: PushGroup, source: PushSource): Promise<void> {
    const { format, encoder, onProblem } = this.#options;
    const labels = labelsOfGroup(group);
    let encoded = this.#readyText(source, labels);
    if (!encoded) {
      const families = this.#checked(await gathererOf(source, onProblem).gather(), labels);
      encoded = await (encoder ? encoder(families) : encode(families, format));
    }
    await this.#deliver(
      method,
      pathOf(labels),
      this.#options.gzip ? { ...encoded, body: await gzip(encoded.body) } : encoded,
    );
  }

  #pushBlocking(method: Method, group: PushGroup, source: PushSource): void {
    const { format, encoder, onProblem } = this.#options;
    const labels = labelsOfGroup(group);
    let encoded = this.#readyText(source, labels);
    if (!encoded) {
      const families = this.#checked(gathererOf(source, onProblem).gatherBlocking(), labels);
      encoded = encoder ? synchronous('encoder', encoder(families)) : encodeBlocking(families, format);
    }
    this.#deliverBlocking(
      method,
      pathOf(labels),
      this.#options.gzip ? { ...encoded, body: gzipBlocking(encoded.body) } : encoded,
    );
  }

  /** Text is sent without being parsed, unless it must be converted or checked against the group's labels. */
  #readyText(source: PushSource, labels: readonly [string, string][]): Encoded | undefined {
    const { encoder, format } = this.#options;
    const mayClash = labels.some(([name]) => name === 'le' || name === 'quantile');
    return encoder || format !== 'text' || mayClash ? undefined : readyText(source);
  }

  #checked(families: readonly MetricFamily[], labels: readonly [string, string][]): readonly MetricFamily[] {
    const { encoder, onProblem } = this.#options;
    checkReservedLabels(families, labels);
    for (const problem of overwrittenLabels(families, labels)) onProblem(problem);
    if (encoder) return families;
    for (const problem of escapedNames(families)) onProblem(problem);
    // The gateway accepts a gauge histogram in protobuf but cannot write it, which cuts off its output for every job.
    return families.flatMap((family) => (family.type === 'gaugehistogram' ? asGauges(family) : [family]));
  }

  async #deliver(method: Method, path: string, encoded?: Encoded): Promise<void> {
    const { url, request, delivery } = this.#prepare(method, path, encoded);
    for (;;) {
      const pause = await send(this.#options.transport ?? fetch, url, request, delivery.remainingMs).then(
        (reply) => delivery.afterReply(reply),
        (error: unknown) => delivery.afterFault(error),
      );
      if (pause === undefined) return;
      await new Promise((resolve) => setTimeout(resolve, pause));
    }
  }

  #deliverBlocking(method: Method, path: string, encoded?: Encoded): void {
    const { transport, blockingTransport = transport ? undefined : sendFromChild } = this.#options;
    // Ignoring the user's transport could skip a proxy or a client certificate.
    if (!blockingTransport)
      throw notSynchronous('with a transport of your own, a blocking call needs a blockingTransport.');
    const { url, request, delivery } = this.#prepare(method, path, encoded);
    const attempt = (): number | undefined => {
      let reply;
      try {
        reply = blockingTransport(url, { ...request, timeout: delivery.remainingMs });
      } catch (error) {
        return delivery.afterFault(error);
      }
      return delivery.afterReply(synchronous('blockingTransport', reply));
    };
    for (let pause = attempt(); pause !== undefined; pause = attempt()) {
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, pause);
    }
  }

  #prepare(method: Method, path: string, encoded?: Encoded): { url: string; request: PushRequest; delivery: Delivery } {
    const address = this.#address;
    const headers = address.headers();
    if (encoded) headers['content-type'] = encoded.contentType;
    if (encoded && this.#options.gzip) headers['content-encoding'] = 'gzip';
    return {
      url: address.urlOf(path),
      request: { method, headers, body: encoded?.body },
      delivery: new Delivery(`${method} ${address.base}${path}`, this.#options, (message) => address.redact(message)),
    };
  }
}

function synchronous<Value>(option: string, result: MaybePromise<Value>): Value {
  if (!isThenable(mayGoUnawaited(result))) return result as Value;
  throw notSynchronous(`the ${option} is asynchronous, so a blocking call cannot use it.`);
}

function notSynchronous(reason: string): PrombridgeError {
  return new PrombridgeError('PROMBRIDGE_NOT_SYNCHRONOUS', reason);
}
