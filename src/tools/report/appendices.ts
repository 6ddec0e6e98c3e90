import { positionText, type Position } from '../../model/errors.js';
import { groupBy } from '../../model/grouping.js';
import { isRuntimeMetric } from '../impact/dead/own-names.js';
import type { Cause } from './outline.js';
import type { Report, UnreadMetric } from './report.js';
import { acceptanceOf, count, harmOf } from './wording.js';

/** A list that follows the findings and fails nothing. Every format prints these in the same way. */
export interface Appendix {
  readonly id: 'unreadable' | 'unresolved' | 'unguarded' | 'unread' | 'transient';
  readonly heading: string;
  readonly entries: readonly AppendixEntry[];
  /** How many entries the text report shows without `--all`. */
  readonly shown: number;
}

export interface AppendixEntry {
  readonly text: string;
  readonly position?: Position;
}

const FEW_DEFAULTS = 3;

/** What the run could not see, and what nothing reads. Empty lists are left out. */
export function appendicesOf({ files, unresolved = [], unread = [], queries }: Report): Appendix[] {
  const unreadable = files?.unreadable ?? [];
  const unguarded = queries.filter((query) => query.unguarded);
  const readers = [...groupBy(unguarded, (query) => query.unguarded ?? [])].sort(([, a], [, b]) => b.length - a.length);
  const appendices: Appendix[] = [
    {
      id: 'unguarded',
      heading: `${count(unguarded.length, 'unguarded query')}: the source lacks these metrics, so a change to them is not noticed`,
      entries: readers.map(([name, own]) => ({ text: `${name} (${count(own.length, 'query')})`, position: own[0] })),
      shown: 5,
    },
    {
      id: 'unresolved',
      heading: `Could not fully resolve ${count(unresolved.length, 'metric declaration')}`,
      entries: unresolved.map((each) => ({
        text: each.reason,
        position: each,
      })),
      shown: 10,
    },
    {
      id: 'unreadable',
      heading: `Could not read ${count(unreadable.length, 'file')} in full`,
      entries: unreadable.map(({ file, reason }) => ({
        text: reason.startsWith(file) ? reason : `${file}: ${reason}`,
      })),
      shown: Infinity,
    },
    {
      id: 'unread',
      heading: `${count(unread.length, 'metric')} that nothing reads`,
      entries: unreadEntries(unread),
      shown: 20,
    },
  ];
  return appendices.filter(({ entries }) => entries.length > 0);
}

/** A client library adds its default metrics all at once, so they share one entry. */
function unreadEntries(unread: readonly UnreadMetric[]): AppendixEntry[] {
  const own = unread.filter(({ metric }) => !isRuntimeMetric(metric));
  const defaults = unread.slice(own.length);
  const entries = unread.map(({ metric, declaration }) => ({ text: metric, position: declaration }));
  if (defaults.length <= FEW_DEFAULTS) return entries;
  const text = `${defaults.length} default metrics, such as ${defaults[0]?.metric ?? ''}`;
  return [...entries.slice(0, own.length), { text, position: defaults[0]?.declaration }];
}

/** A new disk, pod or version changes what a panel shows, but there is nothing to do about it. */
export function transientAppendix(causes: readonly Cause[]): Appendix[] {
  const entries = causes.map(({ change, queries }) => {
    const notes = [change.id, harmOf(queries), change.accepted && acceptanceOf(change.accepted)].filter(Boolean);
    return { text: `${change.message} (${notes.join(', ')})` };
  });
  return entries.length > 0
    ? [{ id: 'transient', heading: 'Label values and series that came or went', entries, shown: 3 }]
    : [];
}

export function entryLine({ text, position }: AppendixEntry): string {
  return position ? `${positionText(position)}: ${text}` : text;
}
