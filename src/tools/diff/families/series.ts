import { labelValue, seriesText } from '../../../model/labels.js';
import { changeOf, type Change } from '../change.js';
import { withoutEmpty } from '../label-sets.js';
import { listed } from '../phrases.js';
import { seriesCount } from '../profile.js';
import type { StoredRow, StoredFamily } from '../stored-family.js';
import type { Side } from '../version-diff.js';
import type { LabelValueDiff } from './label-values.js';

/** Growth is reported when it reaches this factor and also adds this many series. */
const SHARP_GROWTH = { factor: 3, series: 50 };

/** A number that rows of either side share when they hold the same data; `undefined` for a value of one side only. */
export type RowKey = (side: Side, row: StoredRow) => number | undefined;

/** Numbers the label sets as paths in a tree of values, which avoids building a key string for each of a million rows. */
export function rowKeys(labels: readonly LabelValueDiff[]): RowKey {
  const levels = labels.map((label) => ({
    ...label,
    values: new Map<string, number>(),
    paths: new Map<number, number>(),
  }));
  return (side, row) => {
    let path = 0;
    for (const level of levels) {
      const old = side === 'before';
      const value = labelValue(row.labels, old ? level.oldName : level.newName);
      if ((old ? level.gone : level.come).has(value)) return undefined;
      const index = numbered(level.values, (old ? level.replaced : level.parts).get(value) ?? value);
      // A Map holds at most 2^24 entries, so the two numbers fit one double.
      path = numbered(level.paths, index * 2 ** 24 + path);
    }
    return path;
  };
}

function numbered<Key>(numbers: Map<Key, number>, key: Key): number {
  const number = numbers.get(key);
  if (number !== undefined) return number;
  numbers.set(key, numbers.size);
  return numbers.size - 1;
}

/** The combinations of values that were added or removed, although each value is on both sides. */
export function compareSeries(before: StoredFamily, after: StoredFamily, keyOf: RowKey): Change[] {
  const oldKeys = before.rows.map((row) => keyOf('before', row));
  const newKeys = after.rows.map((row) => keyOf('after', row));
  const only = (family: StoredFamily, keys: (number | undefined)[], others: (number | undefined)[]): StoredRow[] => {
    const shared = new Uint8Array(oldKeys.length + newKeys.length);
    for (const key of others) if (key !== undefined) shared[key] = 1;
    return family.rows.filter((_, i) => keys[i] !== undefined && !shared[keys[i]]);
  };
  const [gone, come] = [only(before, oldKeys, newKeys), only(after, newKeys, oldKeys)];
  const shown = (rows: StoredRow[]): string =>
    listed(rows, ({ labels }) => seriesText('', withoutEmpty(labels)) || '{}');
  const metric = before.name;
  const changes: Change[] = [];
  if (gone.length > 0) {
    const message = `${metric} no longer has the series ${shown(gone)}, which may just not have occurred.`;
    changes.push(changeOf('series-removed', { metric, message }));
  }
  if (come.length > 0) {
    changes.push(changeOf('series-added', { metric, message: `${metric} has the new series ${shown(come)}.` }));
  }
  return changes;
}

export function compareSize(before: StoredFamily, after: StoredFamily): Change[] {
  const [old, next] = [seriesCount(before), seriesCount(after)];
  if (old === 0 || next < old * SHARP_GROWTH.factor || next < old + SHARP_GROWTH.series) return [];
  const metric = before.name;
  return [changeOf('series-growth', { metric, message: `${metric} grew from ${old} to ${next} series.` })];
}
