import type { Change } from '../../diff/change.js';
import { type ChangeId, FINDINGS } from '../../diff/findings.js';
import type { Lineage, Side, StoredMetric } from '../../diff/version-diff.js';
import { labelKey, type Labels, labelValue } from '../../../model/labels.js';
import { ANY } from '../../queries/promql/syntax.js';

/** The labels of an exposed series, or of a synthetic one that could be exposed at another time. */
export interface InputRow {
  readonly labels: Labels;
  /** Absent for a synthetic series. */
  readonly value?: number;
  /** It is the assumed second part of a series that is split by a label with unknown values. */
  readonly extra?: boolean;
}

/** A lineage with its old and its new metric. Each metric has only the series that the lineage covers. */
export interface MetricPair {
  readonly lineage: Lineage;
  readonly before: StoredMetric | undefined;
  readonly after: StoredMetric | undefined;
}

/**
 * Returns the series of one side. An idle family gets synthetic ones: the other side's series with translated labels,
 * or else one series with its declared labels. Returns `undefined` if its labels are unknown too.
 */
export function inputRows(pair: MetricPair, side: Side): readonly InputRow[] | undefined {
  const { lineage } = pair;
  const [own, other] = side === 'before' ? [pair.before, pair.after] : [pair.after, pair.before];
  if (!own || own.series.length > 0) return own?.series;
  const bound = boundLabel(own);
  const unseen = side === 'before' ? lineage.droppedLabels : lineage.addedLabels;
  const borrowed = other?.series.map(({ labels }) =>
    side === 'before' ? inOldTerms(labels, lineage) : lineage.translate(labels),
  );
  const names = own.labelNames ?? other?.labelNames;
  const points = borrowed?.length ? borrowed : names && [{ ...anyValues(names, ANY), ...lineage.subsets[side].labels }];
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

/** Returns how a missing old series would look on the new side. A bucket that was removed cannot occur again. */
export function carriedOver(labels: Labels, { lineage, after }: MetricPair): InputRow | undefined {
  const translated = lineage.translate(labels);
  const bound = after ? boundLabel(after) : '';
  if (bound !== '' && !after?.bounds.some(({ text }) => text === labelValue(translated, bound))) return undefined;
  return { labels: { ...translated, ...anyValues(lineage.addedLabels, ANY) } };
}

/**
 * Whether a label lost all of its several values and got several new ones. Then the old values are really gone, even
 * if we cannot say which value became which. Values with digits do not count: they are status codes, versions or ids.
 */
export function allValuesReplaced({ lineage, before }: MetricPair): boolean {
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

/** Whether a change only says that label values or series came or went, as with a new disk, pod or version. */
export function isAboutOccurrence({ id }: Change): boolean {
  return FINDINGS[id].transient === true;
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

function inOldTerms(labels: Labels, { renamedLabels, addedLabels, subsets }: Lineage): Labels {
  const oldNames = new Map(Array.from(renamedLabels, ([from, to]) => [to, from]));
  const kept = Object.entries(without(labels, [...addedLabels, ...Object.keys(subsets.after.labels)]));
  const renamed = kept.map(([name, value]) => [oldNames.get(name) ?? name, value] as const);
  return { ...Object.fromEntries(renamed), ...subsets.before.labels };
}

function without(labels: Labels, names: readonly string[]): Labels {
  return Object.fromEntries(Object.entries(labels).filter(([name]) => !names.includes(name)));
}

function anyValues(names: readonly string[], value: string): Labels {
  return Object.fromEntries(names.map((name) => [name, value]));
}
