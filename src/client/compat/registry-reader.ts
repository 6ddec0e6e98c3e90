import { isAscii } from 'node:buffer';
import { encode } from '../../formats/encode.js';
import type { Format } from '../../formats/format.js';
import { PrombridgeError } from '../../model/errors.js';
import type { MetricFamily } from '../../model/family.js';
import { fromPromClient } from '../adapters/prom-client/from-prom-client.js';
import { DROP_IN, EXPORTS, exportsOn } from '../adapters/prom-client/links.js';
import { type OldMetric, type OldRegistry, servesOpenMetrics } from '../adapters/prom-client/shapes.js';
import { Registry } from '../registry/registry.js';
import { warn } from './report.js';

/** prom-client has no deadline. This one is above any usual scrape timeout, and ends a `collect` that never settles. */
const TIMEOUT_MS = 60_000;

/** Callers get a string, so the next scrape can write into the same memory and avoid its page faults. */
let lastBody: ArrayBufferLike | undefined;

const readers = new WeakMap<OldRegistry, Registry>();

/** A drop-in registry only holds metrics. It is read by a native registry that wraps it in legacy mode. */
export function readerOf(registry: OldRegistry): Registry {
  let reader = readers.get(registry);
  if (!reader) readers.set(registry, (reader = createReader(registry, () => registry.getMetricsAsArray())));
  return reader;
}

/** The exposition of the whole registry, or of one metric with the registry's default labels and format. */
export async function expositionOf(registry: OldRegistry, only?: OldMetric): Promise<string> {
  const format = servesOpenMetrics(registry) ? 'openmetrics' : 'text';
  const reader = only ? singleReader(registry, only) : readerOf(registry);
  return writeFamilies(await reader.gather({ timeout: TIMEOUT_MS }).catch(throwOriginal), format);
}

/** Names are written as they were given. Escaping them would rename series silently. */
export async function writeFamilies(families: readonly MetricFamily[], format: Format): Promise<string> {
  const spare = lastBody;
  lastBody = undefined;
  const { body } = await encode(families, format, { escaping: 'allow-utf-8', spare });
  lastBody = body.buffer;
  const bytes = Buffer.from(body.buffer, body.byteOffset, body.byteLength);
  // Nearly every exposition is ASCII, which needs only a copy and no decoding.
  return bytes.toString(isAscii(bytes) ? 'latin1' : 'utf8');
}

/** As in prom-client, the caller gets the error that its own `collect` threw. */
function throwOriginal(error: unknown): never {
  const wraps = error instanceof PrombridgeError && error.code === 'PROMBRIDGE_COLLECTOR_FAILED' && 'cause' in error;
  throw wraps ? error.cause : error;
}

function singleReader(registry: OldRegistry, metric: OldMetric): Registry {
  // What `toPromClient` registered would bring all the other metrics of its registry with it.
  const single = exportsOn(metric).length > 0 ? { name: metric.name, get: () => metric.get() } : metric;
  return createReader(registry, () => [single], false);
}

/** Reads the listed metrics with the registry's default labels and format, and what `toPromClient` has added to it. */
export function createReader(registry: OldRegistry, listMetrics: () => OldMetric[], withExports = true): Registry {
  // Not the registry itself: an AggregatorRegistry would be read through its workers.
  const contents = {
    [DROP_IN]: true,
    get [EXPORTS]() {
      return withExports ? exportsOn(registry) : [];
    },
    get contentType() {
      return registry.contentType;
    },
    get _defaultLabels() {
      return registry._defaultLabels;
    },
    getMetricsAsArray: listMetrics,
    getSingleMetric: (name: string) => registry.getSingleMetric(name),
    metrics: () => expositionOf(registry),
  };
  const reader = new Registry({ naming: 'legacy', onProblem: warn });
  reader.register(fromPromClient(contents));
  return reader;
}
