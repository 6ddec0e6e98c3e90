import type { LabelValues } from '../../model/labels.js';
import type { ExemplarLabels } from './exemplars.js';

/** Records the seconds since the timer started, and returns them. Its labels add to or replace those of the start. */
export type EndTimer<Label extends string> = (labels?: LabelValues<Label>, exemplar?: ExemplarLabels) => number;

/** A metric's series, or a child's one series. */
interface Timed<S> {
  atBoth(startLabels: object | undefined, endLabels: object | undefined): S;
}

export function startTimer<Label extends string>(
  timed: Timed<{ observe(seconds: number, exemplar: unknown): void }>,
  labels?: object,
  exemplar?: ExemplarLabels,
): EndTimer<Label> {
  const start = process.hrtime();
  return (endLabels, endExemplar) => {
    const elapsed = process.hrtime(start);
    const seconds = elapsed[0] + elapsed[1] / 1e9;
    // The start's labels are read only now, because callers fill them in while the timer runs.
    timed.atBoth(labels, endLabels).observe(seconds, (exemplar ?? endExemplar) && { ...exemplar, ...endExemplar });
    return seconds;
  };
}
