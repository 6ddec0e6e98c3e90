import { PrombridgeError } from '../../model/errors.js';
import type { Declaration, MetricFamily } from '../../model/family.js';
import { compareText } from '../../model/names.js';
import type { Exposition } from '../diff/exposition.js';

export interface NamedExposition extends Exposition {
  readonly name: string;
}

/** The families of several scrapes of one setup, sorted by name. A label set may occur in them more than once. */
export function mergeScrapes(expositions: readonly NamedExposition[]): MetricFamily[] {
  const merged = new Map<string, { family: MetricFamily; source: string }>();
  for (const { name: source, families } of expositions) {
    const here = new Set<string>();
    for (const family of families) {
      // One exposition may hold stray untyped samples under the name of a typed family.
      const key = here.has(family.name) ? `${family.name}\0${family.type}` : family.name;
      here.add(family.name);
      const earlier = merged.get(key);
      if (earlier && !joinable(earlier.family, family)) {
        const types = `${earlier.family.type} in ${earlier.source} and ${family.type} in ${source}`;
        throw new PrombridgeError(
          'PROMBRIDGE_CONFLICT',
          `${family.name} is ${types}. Merge scrapes of one setup only.`,
        );
      }
      merged.set(key, { source, family: earlier ? join(earlier.family, family) : family });
    }
  }
  return [...merged].sort(([a], [b]) => compareText(a, b)).map(([, { family }]) => family);
}

export function mergeFormats(expositions: readonly NamedExposition[]): Exposition['format'] {
  const binary = expositions.find(({ format }) => format === 'protobuf');
  const text = expositions.find(({ format }) => format !== 'protobuf');
  if (binary && text) {
    const reason = `${binary.name} is protobuf and ${text.name} is not, and Prometheus stores the two differently. Merge scrapes of one format.`;
    throw new PrombridgeError('PROMBRIDGE_CONFLICT', reason);
  }
  return binary ? 'protobuf' : expositions.some(({ format }) => format === 'openmetrics') ? 'openmetrics' : 'text';
}

function joinable(a: MetricFamily, b: MetricFamily): boolean {
  const single = ({ type }: MetricFamily): boolean => type === 'counter' || type === 'gauge';
  return a.type === b.type || (a.type === 'unknown' && single(b)) || (b.type === 'unknown' && single(a));
}

/** The result is the same in either order, also where the two disagree. */
function join(a: MetricFamily, b: MetricFamily): MetricFamily {
  const later = (x = '', y = ''): string => (x > y ? x : y);
  return {
    type: a.type === 'unknown' ? b.type : a.type,
    name: a.name,
    help: later(a.help, b.help),
    unit: later(a.unit, b.unit),
    declared: a.declared && b.declared ? joinDeclarations(a.declared, b.declared) : (a.declared ?? b.declared),
    points: [...a.points, ...b.points],
  } as MetricFamily;
}

function joinDeclarations(a: Declaration, b: Declaration): Declaration {
  const bounds = new Map([...(a.bounds ?? []), ...(b.bounds ?? [])].map((bound) => [bound.text, bound]));
  return {
    labelNames: [...new Set([...a.labelNames, ...b.labelNames])],
    ...((a.bounds ?? b.bounds) && { bounds: [...bounds.values()].sort((x, y) => x.value - y.value) }),
  };
}
