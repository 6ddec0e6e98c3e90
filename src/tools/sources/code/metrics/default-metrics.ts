import { memberOf } from '../evaluate/builtins.js';
import { patternOf, SETTING, type Value } from '../evaluate/values.js';
import { bucketsFrom, labelKeysOf, type DeclaredMetric } from './declared.js';

const COUNTERS = ['process_cpu_user_seconds_total', 'process_cpu_system_seconds_total', 'process_cpu_seconds_total'];
const GAUGES: readonly (readonly [name: string, ...labels: string[]])[] = [
  ['process_start_time_seconds'],
  ...['resident_memory_bytes', 'virtual_memory_bytes', 'heap_bytes', 'open_fds', 'max_fds'].map(
    (name) => [`process_${name}`] as const,
  ),
  ...['', '_min', '_max', '_mean', '_stddev', '_p50', '_p90', '_p99'].map(
    (name) => [`nodejs_eventloop_lag${name}_seconds`] as const,
  ),
  ...['resources', 'handles', 'requests'].flatMap(
    (name) => [[`nodejs_active_${name}`, 'type'], [`nodejs_active_${name}_total`]] as const,
  ),
  ...['heap_size_total', 'heap_size_used', 'external_memory'].map((name) => [`nodejs_${name}_bytes`] as const),
  ...['total', 'used', 'available'].map((name) => [`nodejs_heap_space_size_${name}_bytes`, 'space'] as const),
  ['nodejs_version_info', 'version', 'major', 'minor', 'patch'],
];
const GC_BUCKETS = [0.001, 0.01, 0.1, 1, 2, 5];

/** The metrics of `collectDefaultMetrics(options)` and `processMetrics(options)` on Linux. */
export function defaultMetrics(options: Value): DeclaredMetric[] {
  // The library's own defaults apply to options that only the deployment can set.
  const option = (key: string): Value => (options === SETTING ? undefined : memberOf(options, key));
  const prefix = patternOf(option('prefix') ?? '');
  const shared = labelKeysOf(option('labels'));
  const metric = (type: DeclaredMetric['type'], name: string, labels: readonly string[] = []): DeclaredMetric => ({
    type,
    name: prefix + name,
    labelNames: shared && [...labels, ...shared],
    isDefault: true,
  });
  return [
    ...COUNTERS.map((name) => metric('counter', name)),
    ...GAUGES.map(([name, ...labels]) => metric('gauge', name, labels)),
    {
      ...metric('histogram', 'nodejs_gc_duration_seconds', ['kind']),
      bounds: bucketsFrom(option('gcDurationBuckets'), GC_BUCKETS),
    },
  ];
}
