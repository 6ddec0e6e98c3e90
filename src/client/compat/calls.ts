// Children and timers record through the metric's public method, so that a spy or a subclass sees every call.
import { MAX_EXEMPLAR_CHARACTERS } from '../../model/family.js';
import type { LabelValues } from './types.js';

interface Labelled {
  readonly labelNames: readonly string[];
  labels(...values: string[]): unknown;
}

/** The arguments of `labels()` as one object. If their number is wrong, the native metric raises its own error. */
export function labelsObject<Label extends string>(native: Labelled, args: readonly unknown[]): LabelValues<Label> {
  const { labelNames } = native;
  if (typeof args[0] === 'object') return args[0] ?? {};
  if (args.length !== labelNames.length) native.labels(...(args as string[]));
  const labels: Record<string, unknown> = {};
  for (let at = 0; at < args.length; at++) labels[labelNames[at] as string] = args[at];
  return labels as LabelValues<Label>;
}

/** Like `labelsObject`, and also refuses unknown names. prom-client's counter does that only when it is increased. */
export function checkedLabels<Label extends string>(native: Labelled, args: readonly unknown[]): LabelValues<Label> {
  const labels = labelsObject<Label>(native, args);
  for (const name in labels) if (!native.labelNames.includes(name)) native.labels(...(args as string[]));
  return labels;
}

export function secondsSince(start: [number, number]): number {
  const elapsed = process.hrtime(start);
  return elapsed[0] + elapsed[1] / 1e9;
}

/** Call it when the timer ends: middleware fills in the labels of the start while the timer runs. */
export function joinedLabels<Label extends string>(
  start: LabelValues<Label> | undefined,
  end: LabelValues<Label> | undefined,
): LabelValues<Label> {
  return Object.assign({}, start, end);
}

/** As in prom-client, this comes after the value is recorded. The scrape leaves such an exemplar out. */
export function checkExemplarLength(labels: object | undefined): void {
  const { length } = Object.entries(labels ?? {})
    .flat()
    .join('');
  if (length <= MAX_EXEMPLAR_CHARACTERS) return;
  throw new RangeError(`Label set size must be smaller than 128 UTF-8 chars, but this exemplar has ${length}.`);
}
