import { fromExposition } from '../../adapters/exposition.js';
import { fromFamilies } from '../../adapters/families.js';
import { fromPromClient } from '../../adapters/prom-client/from-prom-client.js';
import { isPromClientRegistry, type PromClientRegistry } from '../../adapters/prom-client/shapes.js';
import { CONTENT_TYPES, type Encoded } from '../../../formats/format.js';
import { textFormatOf } from '../../../formats/read/index.js';
import { showValue, type Problem } from '../../../model/errors.js';
import type { MetricFamily } from '../../../model/family.js';
import type { Collector } from '../../registry/collector.js';
import { Registry } from '../../registry/registry.js';
import { invalidPush } from './address.js';

type Gatherable = Pick<Registry, 'gather' | 'gatherBlocking'>;
type Part = PromClientRegistry | Collector | MetricFamily;

/**
 * A prombridge or prom-client registry, collectors, families, or an exposition. Counters keep their names, unless a
 * `Registry` or a collector's `naming` changes them.
 */
export type PushSource = Gatherable | Part | readonly Part[] | string | Uint8Array | ArrayBuffer;

export function gathererOf(source: PushSource, onProblem: (problem: Problem) => void): Gatherable {
  if (has<Gatherable>(source, 'gather')) return source;
  const registry = new Registry({ naming: 'legacy', onProblem });
  if (typeof source === 'string' || isBytes(source)) {
    registry.register(fromExposition(source, { name: 'the exposition to push' }));
    return registry;
  }
  const families: unknown[] = [];
  for (const part of [source].flat() as unknown[]) {
    if (isPromClientRegistry(part)) registry.register(fromPromClient(part));
    else if (has<Registry>(part, 'withPrefix'))
      throw invalidPush('a push takes one whole Registry, not a view of it or a list.');
    else if ('registers' in Object(part)) throw invalidPush('a push takes no prom-client metric. Give its registry.');
    else if (has<Collector>(part, 'collect')) registry.register(part);
    else if (typeof part === 'object' && part !== null) families.push(part);
    else throw invalidPush(`a push takes a registry, collectors, families or an exposition, not ${showValue(part)}.`);
  }
  if (families.length > 0)
    registry.register(fromFamilies(Array.isArray(source) ? families : source, { name: 'the families to push' }));
  return registry;
}

/** Text that can be sent unchanged. OpenMetrics cannot, because the gateway would lose the types of its counters. */
export function readyText(source: PushSource): Encoded | undefined {
  if (typeof source !== 'string' || /^\uFEFF|\r\n/.test(source) || textFormatOf(source) !== 'text') return undefined;
  const text = source === '' || source.endsWith('\n') ? source : `${source}\n`;
  return { body: Buffer.from(text), contentType: CONTENT_TYPES.text };
}

function isBytes(value: unknown): value is Uint8Array | ArrayBuffer {
  return ArrayBuffer.isView(value) || Object.prototype.toString.call(value) === '[object ArrayBuffer]';
}

function has<Shape>(value: unknown, method: keyof Shape): value is Shape {
  return typeof (value as Partial<Shape> | null | undefined)?.[method] === 'function';
}
