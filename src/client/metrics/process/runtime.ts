import type { HeapSpaceInfo } from 'node:v8';
import type { MetricFamily } from '../../../model/family.js';
import { reading, readingsBy, whereAvailable } from './readings.js';

/** These methods are undocumented, but they are the only source for two families that many dashboards use. */
interface ActiveLists {
  _getActiveHandles(): unknown[];
  _getActiveRequests(): unknown[];
}

/** The metrics that come from Node.js and V8. */
export function runtimeFamilies(heapSpaces: () => HeapSpaceInfo[]): MetricFamily[] {
  const lists = process as unknown as ActiveLists;
  return [
    version(),
    ...whereAvailable(heap),
    ...whereAvailable(() => spaces(heapSpaces())),
    ...whereAvailable(() => active('resources', process.getActiveResourcesInfo())),
    ...whereAvailable(() => active('handles', lists._getActiveHandles().map(className))),
    ...whereAvailable(() => active('requests', lists._getActiveRequests().map(className))),
  ];
}

function version(): MetricFamily {
  const [major = '', minor = '', patch = ''] = process.versions.node.split(/[.-]/);
  const labels = { version: process.version, major, minor, patch };
  return {
    type: 'gauge',
    name: 'nodejs_version_info',
    help: 'The running version of Node.js, as labels.',
    aggregator: 'first',
    declared: { labelNames: Object.keys(labels) },
    points: [{ labels, value: 1 }],
  };
}

function heap(): MetricFamily[] {
  const { heapTotal, heapUsed, external } = process.memoryUsage();
  return [
    reading('nodejs_heap_size_total_bytes', 'Bytes that V8 has reserved for its heap.', heapTotal),
    reading('nodejs_heap_size_used_bytes', 'Bytes of the V8 heap in use.', heapUsed),
    reading('nodejs_external_memory_bytes', 'Bytes outside the V8 heap that JavaScript objects hold.', external),
  ];
}

function spaces(all: HeapSpaceInfo[]): MetricFamily[] {
  const family = (kind: string, help: string, size: (space: HeapSpaceInfo) => number): MetricFamily =>
    readingsBy(
      'space',
      `nodejs_heap_space_size_${kind}_bytes`,
      `Bytes ${help}, per space of the V8 heap.`,
      all.map((space) => [space.space_name.replace(/_space.*/, ''), size(space)]),
    );
  return [
    family('total', 'reserved', (space) => space.space_size),
    family('used', 'in use', (space) => space.space_used_size),
    family('available', 'still free', (space) => space.space_available_size),
  ];
}

function active(kind: string, types: readonly string[]): MetricFamily[] {
  const counts = new Map<string, number>();
  for (const type of types) if (type !== '') counts.set(type, (counts.get(type) ?? 0) + 1);
  return [
    readingsBy('type', `nodejs_active_${kind}`, `Active ${kind} of the event loop, per type.`, counts),
    reading(`nodejs_active_${kind}_total`, `Active ${kind} of the event loop, of all types.`, types.length),
  ];
}

function className(value: unknown): string {
  return (value as { constructor?: { name: string } } | undefined)?.constructor?.name ?? '';
}
