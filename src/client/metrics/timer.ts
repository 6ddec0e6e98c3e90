import type { LabelValues } from '../../model/labels.js';
import type { ExemplarLabels } from './exemplars.js';

/** Records the seconds since the timer started, and returns them. End labels join or replace those of the start. */
export type EndTimer<Label extends string> = (labels?: LabelValues<Label>, exemplar?: ExemplarLabels) => number;

export function startTimer<Label extends string>(
  record: (labels: object, seconds: number, exemplar: object) => void,
  labels: object | undefined,
  exemplar?: ExemplarLabels,
): EndTimer<Label> {
  const start = process.hrtime();
  return (endLabels?: object, endExemplar?: object) => {
    const [whole, nanoseconds] = process.hrtime(start);
    const seconds = whole + nanoseconds / 1e9;
    // Spread at the end, not at the start: callers fill in the start's labels while the timer runs.
    record({ ...labels, ...endLabels }, seconds, { ...exemplar, ...endExemplar });
    return seconds;
  };
}
