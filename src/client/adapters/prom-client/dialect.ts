import { andThen, isThenable, type MaybePromise } from '../../../model/promises.js';
import { DROP_IN } from './links.js';
import type { OldMetric, OldRegistry } from './shapes.js';

/** How one version's `metrics()` differs from another's in the series that it gives Prometheus. */
export interface Dialect {
  /** Whether a default label takes the place of this value of a series' own label. */
  readonly yieldsToDefault: (value: unknown) => boolean;
  readonly writesTimestamps: boolean;
  /** Whether a backslash before `n` is written unescaped, so that Prometheus reads a newline. */
  readonly misescapes: boolean;
}

const dialects = new WeakMap<object, Dialect>();

/** Detects the behaviour by formatting a test metric. A registry has no version number, and 13 and 14 look alike. */
export function dialectOf(registry: OldRegistry): MaybePromise<Dialect> {
  // The drop-in formats its metrics with `fromPromClient`, so probing it would never end.
  if (DROP_IN in registry) return { yieldsToDefault: () => false, writesTimestamps: false, misescapes: false };
  const version = Object.getPrototypeOf(registry) as object;
  return (
    dialects.get(version) ??
    andThen(formatProbe(registry), (text) => {
      const falsy = text.includes('falsy="default"');
      const nullish = text.includes('nullish="default"');
      const dialect: Dialect = {
        yieldsToDefault: (value) => (falsy ? !value : nullish && (value === undefined || value === null)),
        writesTimestamps: text.trimEnd().endsWith(' 1 1234'),
        misescapes: text.includes('path="\\n"'),
      };
      dialects.set(version, dialect);
      return dialect;
    })
  );
}

/** `never` on 11 and 12, `always` from 13 on, and `either` for a fork that answers at once when it can. */
export function asynchrony(registry: OldRegistry): 'never' | 'always' | 'either' {
  if (DROP_IN in registry || isThenable(formatProbe(registry))) return 'always';
  return registry.getMetricsAsString ? 'either' : 'never';
}

/** Formats a test metric on a copy of the registry. None of the user's metrics is touched. */
function formatProbe(registry: OldRegistry): MaybePromise<string> {
  const defaults = { falsy: 'default', nullish: 'default' };
  const copy = Object.create(registry, { _defaultLabels: { value: defaults } }) as OldRegistry;
  const row = { value: 1, timestamp: 1234, labels: { falsy: 0, nullish: null, path: '\\n' } };
  const probe: OldMetric = { name: 'probe', get: () => ({ name: 'probe', help: '', type: 'gauge', values: [row] }) };
  return copy.getMetricsAsString?.(probe) ?? copy.getMetricAsPrometheusString?.(probe) ?? '';
}
