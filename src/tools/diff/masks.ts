import type { Labels } from '../../model/labels.js';
import { withoutSuffix } from '../../model/names.js';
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
  return RUNTIME_LABELS.find(([name]) => withoutSuffix(metric, '_created').endsWith(name))?.[1] ?? [];
}

export function isMasked(family: StoredFamily, label: string): boolean {
  return seenLabels(family).get(label)?.values.has(MASKED) ?? false;
}

export function maskLabels(labels: Labels, names: readonly string[]): Labels {
  if (names.length === 0) return labels;
  const masked = (name: string, value: string): string => (value !== '' && names.includes(name) ? MASKED : value);
  return Object.fromEntries(Object.entries(labels).map(([name, value]) => [name, masked(name, value)]));
}

/** The family with these labels masked, and so with fewer rows. */
export function maskFamily(family: StoredFamily, names: readonly string[]): StoredFamily {
  return { ...family, rows: distinct(family.rows.map((row) => ({ ...row, labels: maskLabels(row.labels, names) }))) };
}
