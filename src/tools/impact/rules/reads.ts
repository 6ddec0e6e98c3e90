import type { Query } from '../../queries/query.js';
import { KUBERNETES_LABELS } from '../targets.js';

/** Flags for what a query reads, directly or through rules. They are found without evaluating it. */
export const Reads = {
  /** A name that is exposed on either side. */
  servedName: 1,
  /** Something that may differ between the sides, so the query must be evaluated. */
  difference: 2,
  /** Something that Prometheus 2 and 3 store differently. */
  versionDependent: 4,
  bounds: 8,
  /** It matches or copies the text of `le` or `quantile`. */
  boundText: 16,
  unreadableRule: 32,
  /** The first of one flag for each Kubernetes label that it uses as `exported_…`. */
  exportedLabel: 64,
} as const;

/** Returns the flags for the `exported_…` labels that a query or its templates use. */
export function exportedLabelFlags({ expr, templates }: Query): number {
  const text = templates.reduce((all, { source }) => `${all} ${source.text}`, expr);
  if (!text.includes('exported_')) return 0;
  const words = new Set(text.match(/\w+/g));
  return KUBERNETES_LABELS.reduce(
    (flags, label, index) => (words.has(`exported_${label}`) ? flags | (Reads.exportedLabel << index) : flags),
    0,
  );
}

export function exportedLabelsIn(flags: number): string[] {
  return KUBERNETES_LABELS.filter((_, index) => flags & (Reads.exportedLabel << index));
}
