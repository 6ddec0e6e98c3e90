import type { ChangeId } from '../../diff/findings.js';
import type { Lineage, Side, StoredMetric } from '../../diff/version-diff.js';
import { labelKey, type Labels, labelValue } from '../../../model/labels.js';
import { ANY } from '../../queries/promql/syntax.js';

/** The labels of a series that a page holds, or that it would hold on another day. */
export interface InputRow {
  readonly labels: Labels;
  /** It is only a guess at how a label that we have not seen splits a series. */
  readonly extra?: boolean;
}

/** Both ends of a lineage. */
export interface Ends {
  readonly lineage: Lineage;
  readonly before: StoredMetric | undefined;
  readonly after: StoredMetric | undefined;
}

/**
 * The series of one side. An idle family is given those of the other side in its own terms, or failing that one
 * series with its declared labels. Gives `undefined` when not even its labels are known.
 */
export function inputRows(ends: Ends, side: Side): readonly InputRow[] | undefined {
  const { lineage } = ends;
  const [own, other] = side === 'before' ? [ends.before, ends.after] : [ends.after, ends.before];
  if (!own || own.series.length > 0) return own?.series;
  const bound = boundLabel(own);
  const unseen = side === 'before' ? lineage.droppedLabels : lineage.addedLabels;
  const borrowed = other?.series.map(({ labels }) =>
    side === 'before' ? inOldTerms(labels, lineage) : lineage.translate(labels),
  );
  const names = own.labelNames ?? other?.labelNames;
  const points = borrowed?.length ? borrowed : names && [anyValues(names, ANY)];
  if (!points) return undefined;

  const distinct = new Map(
    points.map((labels) => without(labels, [bound, ...unseen])).map((labels) => [labelKey(labels), labels]),
  );
  const rows = [...distinct.values()].flatMap((labels) => withUnseen(labels, unseen));
  if (bound === '') return rows;
  const bounds = (own.bounds.length > 0 ? own : other)?.bounds.map(({ text }) => text) ?? [];
  return rows.flatMap((row) =>
    (bounds.length > 0 ? bounds : [ANY]).map((text) => ({ ...row, labels: { ...row.labels, [bound]: text } })),
  );
}

/** An old series that the new page lacks, as it would be there if it occurred. A bound does not come and go. */
export function carriedOver(labels: Labels, { lineage, after }: Ends): InputRow | undefined {
  const translated = lineage.translate(labels);
  const bound = after ? boundLabel(after) : '';
  if (bound !== '' && !after?.bounds.some(({ text }) => text === labelValue(translated, bound))) return undefined;
  return { labels: { ...translated, ...anyValues(lineage.addedLabels, ANY) } };
}

/**
 * Whether some label has none of its several old values, and several new ones. That is no quiet day but a change of
 * vocabulary, although we cannot say which value became which. Numbers are exempt: they are statuses or versions.
 */
export function hasTurnedOver({ lineage, before }: Ends): boolean {
  const valuesOf = (id: ChangeId, label?: string): readonly string[] =>
    lineage.changes.find((change) => change.id === id && change.label === label)?.values ?? [];
  return (before?.labelNames ?? []).some((label) => {
    const gone = new Set(valuesOf('label-value-removed', label));
    const words = valuesOf('label-value-added', label).filter((value) => !/\d/.test(value));
    return (
      gone.size > 1 && words.length > 1 && before?.series.every(({ labels }) => gone.has(labelValue(labels, label)))
    );
  });
}

function withUnseen(labels: Labels, unseen: readonly string[]): InputRow[] {
  if (unseen.length === 0) return [{ labels }];
  return [
    { labels: { ...labels, ...anyValues(unseen, ANY) } },
    { labels: { ...labels, ...anyValues(unseen, ANY + ANY) }, extra: true },
  ];
}

function boundLabel({ role }: StoredMetric): string {
  return role === 'bucket' ? 'le' : role === 'quantile' ? 'quantile' : '';
}

function inOldTerms(labels: Labels, { renamedLabels, addedLabels }: Lineage): Labels {
  const oldNames = new Map(Array.from(renamedLabels, ([from, to]) => [to, from]));
  return Object.fromEntries(
    Object.entries(without(labels, addedLabels)).map(([name, value]) => [oldNames.get(name) ?? name, value]),
  );
}

function without(labels: Labels, names: readonly string[]): Labels {
  return Object.fromEntries(Object.entries(labels).filter(([name]) => !names.includes(name)));
}

function anyValues(names: readonly string[], value: string): Labels {
  return Object.fromEntries(names.map((name) => [name, value]));
}
