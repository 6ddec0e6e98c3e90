import { fromExposition } from '../../adapters/exposition.js';
import { fromFamilies } from '../../adapters/families.js';
import { fromPromClient } from '../../adapters/prom-client/from-prom-client.js';
import { isPromClientRegistry, type PromClientRegistry } from '../../adapters/prom-client/shapes.js';
import { CONTENT_TYPES, type Encoded } from '../../../formats/format.js';
import { textFormatOf } from '../../../formats/read/index.js';
import { quote, showValue, type Problem } from '../../../model/errors.js';
import type { MetricFamily } from '../../../model/family.js';
import { labelValue } from '../../../model/labels.js';
import type { Collector } from '../../registry/collector.js';
import { Registry } from '../../registry/registry.js';
import { invalid } from './address.js';

type Gatherer = Pick<Registry, 'gather' | 'gatherBlocking'>;
type Part = PromClientRegistry | Collector | MetricFamily;

/** A registry of either kind, collectors, families, or a page. Only a `Registry` or a collector's `naming` renames. */
export type PushSource = Gatherer | Part | readonly Part[] | string | Uint8Array | ArrayBuffer;

export function gathererOf(source: PushSource, onProblem: (problem: Problem) => void): Gatherer {
  if (has<Gatherer>(source, 'gather')) return source;
  const registry = new Registry({ naming: 'legacy', onProblem });
  if (typeof source === 'string' || isBytes(source)) {
    registry.register(fromExposition(source, { name: 'the page to push' }));
    return registry;
  }
  const families: unknown[] = [];
  for (const part of [source].flat() as unknown[]) {
    if (isPromClientRegistry(part)) registry.register(fromPromClient(part));
    else if (has<Registry>(part, 'withPrefix'))
      throw invalid('a push takes one whole Registry, not a view of it or a list.');
    else if ('registers' in Object(part)) throw invalid('a push takes no prom-client metric. Give its registry.');
    else if (has<Collector>(part, 'collect')) registry.register(part);
    else if (typeof part === 'object' && part !== null) families.push(part);
    else throw invalid(`a push takes a registry, collectors, families or a page, not ${showValue(part)}.`);
  }
  if (families.length > 0)
    registry.register(fromFamilies(Array.isArray(source) ? families : source, { name: 'the families to push' }));
  return registry;
}

/** Text that the gateway can take as it is. OpenMetrics is not: the gateway would lose its counters' types. */
export function readyText(source: PushSource): Encoded | undefined {
  if (typeof source !== 'string' || /^\uFEFF|\r\n/.test(source) || textFormatOf(source) !== 'text') return undefined;
  const text = source === '' || source.endsWith('\n') ? source : `${source}\n`;
  return { body: Buffer.from(text), contentType: CONTENT_TYPES.text };
}

/** The gateway overwrites a series' own label with the group's, and says nothing. */
export function* overwrittenLabels(
  families: readonly MetricFamily[],
  group: readonly [string, string][],
): Generator<Problem> {
  for (const { name: metric, points } of families) {
    for (const [name, value] of group) {
      if (points.every(({ labels }) => ['', value].includes(labelValue(labels, name)))) continue;
      const message = `the gateway will replace the label ${quote(name)} of ${quote(metric)} with the group's ${quote(value)}.`;
      yield { code: 'PROMBRIDGE_LABEL_OVERWRITTEN', message, metric };
    }
  }
}

function isBytes(value: unknown): value is Uint8Array | ArrayBuffer {
  return ArrayBuffer.isView(value) || Object.prototype.toString.call(value) === '[object ArrayBuffer]';
}

function has<Shape>(value: unknown, method: keyof Shape): value is Shape {
  return typeof (value as Partial<Shape> | null | undefined)?.[method] === 'function';
}
