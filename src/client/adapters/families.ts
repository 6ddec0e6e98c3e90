import { readFamilies } from '../../formats/objects/read-families.js';
import { checkOptionNames } from '../../model/options.js';
import { ADAPTER_NAMES, type Collector, type CollectorOptions } from '../registry/collector.js';
import { withInput, type AdapterInput } from './input.js';

/**
 * A collector for MetricFamily objects made by other tools: protobufjs messages and their JSON, prom-client's
 * `getMetricsAsJSON()`, prom2json, parse-prometheus-text-format and prom2javascript. They are read at each scrape and
 * never changed. A missing name, type or value fails the scrape with its path.
 *
 * @example
 * registry.register(fromFamilies(() => worker.getMetricsAsJSON()));
 */
export function fromFamilies(families: AdapterInput<object>, options: CollectorOptions = {}): Collector {
  checkOptionNames('fromFamilies()', options, ['name', 'naming']);
  // An iterator can be read only once, and would give no families from the second scrape on.
  const input = isIterator(families) ? Array.from(families) : families;
  return {
    name: options.name ?? ADAPTER_NAMES.families,
    naming: options.naming,
    collect: (context) =>
      withInput(input, context, (value) =>
        readFamilies(value, {
          onDuplicate: (message, metric) => context.report({ code: 'PROMBRIDGE_DUPLICATE_SERIES', message, metric }),
        }),
      ),
  };
}

function isIterator(value: unknown): value is IterableIterator<unknown> {
  return typeof value === 'object' && value !== null && Symbol.iterator in value && 'next' in value;
}
