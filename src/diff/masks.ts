import type { Labels } from '../model/labels.js';
import { distinct } from './label-sets.js';
import { seenLabels } from './profile.js';
import type { StoredFamily } from './stored-family.js';

/** What a snapshot writes in place of a volatile label's value. It stands for any value. */
export const MASKED = '__masked__';

const RUNTIME_LABELS: readonly (readonly [name: string, labels: readonly string[]])[] = [
  ['nodejs_version_info', ['version', 'major', 'minor', 'patch']],
  ['nodejs_active_handles', ['type']],
  ['nodejs_active_requests', ['type']],
  ['nodejs_active_resources', ['type']],
  ['nodejs_gc_duration_seconds', ['kind']],
];

/** The labels of a Node.js runtime metric, prefixed or not, that depend on the moment or on the runtime's version. */
export function volatileLabels(metric: string): readonly string[] {
  return RUNTIME_LABELS.find(([name]) => metric.endsWith(name) || metric.endsWith(createdOf(name)))?.[1] ?? [];
}

const createdOf = (name: string): string => `${name}_created`;

export function isMasked(family: StoredFamily, label: string): boolean {
  return seenLabels(family).get(label)?.values.has(MASKED) ?? false;
}

/** The points with these labels masked, and so with fewer distinct label sets. */
export function maskPoints<P extends { readonly labels: Labels }>(points: readonly P[], names: readonly string[]): P[] {
  const mask = ([name, value]: [string, string]): [string, string] => [
    name,
    value !== '' && names.includes(name) ? MASKED : value,
  ];
  return distinct(
    points.map((point) => ({ ...point, labels: Object.fromEntries(Object.entries(point.labels).map(mask)) })),
  );
}
