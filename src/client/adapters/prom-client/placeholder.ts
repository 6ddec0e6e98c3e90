import type { Aggregator } from '../../../model/family.js';
import { type Export, EXPORTS } from './links.js';
import type { OldMetric } from './shapes.js';
import type { Method } from './wrap-method.js';

/** The object that represents one of our families in a prom-client registry. */
export interface Placeholder extends OldMetric {
  readonly [EXPORTS]: readonly Export[];
  aggregator: Aggregator;
}

const METHODS = ['inc', 'dec', 'set', 'setToCurrentTime', 'observe', 'zero', 'startTimer', 'labels', 'remove'];

/**
 * Middleware looks a metric up with `getSingleMetric` and records on what it finds. So the placeholder has the
 * recording methods of the metric that `findMetric` returns at that moment.
 */
export function placeholderFor(
  link: Export,
  own: Pick<OldMetric, 'name' | 'get'> & { reset(): void },
  findMetric: () => object | undefined,
): Placeholder {
  const placeholder: Placeholder = { ...own, [EXPORTS]: [link], aggregator: 'sum' };
  for (const key of [...METHODS, 'help', 'labelNames']) {
    Object.defineProperty(placeholder, key, {
      configurable: true,
      get() {
        const metric = findMetric() as Record<string, unknown> | undefined;
        const member = metric?.[key];
        return typeof member === 'function' ? (member as Method).bind(metric) : member;
      },
      // A test may put a spy here.
      set: (value: unknown) => Object.defineProperty(placeholder, key, { value, writable: true }),
    });
  }
  return placeholder;
}
