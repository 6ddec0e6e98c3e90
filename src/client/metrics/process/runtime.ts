import type * as V8 from 'node:v8';
import type { MetricFamily } from '../../../model/family.js';
import { sealLabels } from '../../../model/labels.js';
import { reading, readingsBy, whereAvailable } from './readings.js';

/** These methods are undocumented, but they are the only source for two families that many dashboards use. */
interface ActiveLists {
  _getActiveHandles(): unknown[];
  _getActiveRequests(): unknown[];
}

/** Returns the function that reads the metrics of Node.js and V8. */
export function runtimeReader(v8: typeof V8): () => MetricFamily[] {
  const lists = process as unknown as ActiveLists;
  const versionInfo = version();
  return () => [
    versionInfo,
    ...whereAvailable(() => heap(v8.getHeapStatistics())),
    ...whereAvailable(() => spaces(v8.getHeapSpaceStatistics())),
    ...whereAvailable(() => active('resources', process.getActiveResourcesInfo())),
    ...whereAvailable(() => active('handles', lists._getActiveHandles().map(className))),
    ...whereAvailable(() => active('requests', lists._getActiveRequests().map(className))),
  ];
}

function version(): MetricFamily {
  const [major = '', minor = '', patch = ''] = process.versions.node.split(/[.-]/);
  const labels = sealLabels({ version: process.version, major, minor, patch });
  return {
    type: 'gauge',
    name: 'nodejs_version_info',
    help: 'The running version of Node.js, as labels.',
    aggregator: 'first',
    declared: { labelNames: Object.keys(labels) },
    points: [{ labels, value: 1 }],
  };
}

/** `process.memoryUsage()` gives the same three numbers, but also reads a file for the resident size. */
function heap({
  total_heap_size: total,
  used_heap_size: used,
  external_memory: external,
}: V8.HeapInfo): MetricFamily[] {
  return [
    reading('nodejs_heap_size_total_bytes', 'Bytes that V8 has reserved for its heap.', total),
    reading('nodejs_heap_size_used_bytes', 'Bytes of the V8 heap in use.', used),
    reading('nodejs_external_memory_bytes', 'Bytes outside the V8 heap that JavaScript objects hold.', external),
  ];
}

function spaces(all: V8.HeapSpaceInfo[]): MetricFamily[] {
  const named = all.map((space) => [space.space_name.replace(/_space.*/, ''), space] as const);
  const family = (name: string, help: string, size: (space: V8.HeapSpaceInfo) => number): MetricFamily =>
    readingsBy(
      'space',
      name,
      help,
      named.map(([label, space]) => [label, size(space)]),
    );
  return [
    family(
      'nodejs_heap_space_size_total_bytes',
      'Bytes reserved, per space of the V8 heap.',
      (space) => space.space_size,
    ),
    family(
      'nodejs_heap_space_size_used_bytes',
      'Bytes in use, per space of the V8 heap.',
      (space) => space.space_used_size,
    ),
    family(
      'nodejs_heap_space_size_available_bytes',
      'Bytes still free, per space of the V8 heap.',
      (space) => space.space_available_size,
    ),
  ];
}

function active(kind: string, types: readonly string[]): MetricFamily[] {
  const counts = new Map<string, number>();
  for (const type of types) if (type !== '') counts.set(type, (counts.get(type) ?? 0) + 1);
  return [
    readingsBy('type', `nodejs_active_${kind}`, `Active ${kind} of the event loop, per type.`, [...counts]),
    reading(`nodejs_active_${kind}_total`, `Active ${kind} of the event loop, of all types.`, types.length),
  ];
}

function className(value: unknown): string {
  return (value as { constructor?: { name: string } } | undefined)?.constructor?.name ?? '';
}
