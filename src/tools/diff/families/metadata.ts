import { quote } from '../../../model/errors.js';
import { changeOf, type Change } from '../change.js';
import { listed } from '../phrases.js';
import { seriesNames, type StoredFamily } from '../stored-family.js';
import type { SeriesRole } from '../version-diff.js';

export function compareType(before: StoredFamily, after: StoredFamily): Change[] {
  const [metric, from, to] = [before.name, before.type, after.type];
  if (before.layout === after.layout && gaugeTotalsMatch(before, after)) {
    if (from === to) return compareNativeBuckets(before, after);
    if (isForcedByFormat(before, after) || isForcedByFormat(after, before)) return [];
    const severity = from === 'unknown' || to === 'unknown' ? 'info' : 'warning';
    const message = `${metric} was ${typeText(before)} and is now ${typeText(after)}.`;
    return [changeOf('type-changed', { metric, severity, from, to, message })];
  }
  const kept = seriesNames(after);
  const survives = (role: SeriesRole): boolean =>
    kept.has(role) && (role === 'bucket' || gaugeTotalsMatch(before, after));
  const lost = [...seriesNames(before)].filter(([role]) => !survives(role)).map(([, name]) => name);
  const loss = lost.length === 0 ? '' : `, so the old series of ${listed(lost)} are gone`;
  if (from === to && (before.layout === 'native' || after.layout === 'native')) {
    const [old, next] = after.layout === 'native' ? ['classic', 'native'] : ['native', 'classic'];
    const message = `${metric} is now stored as a ${next} histogram${loss}.`;
    return [changeOf('histogram-storage-changed', { metric, from: old, to: next, message })];
  }
  const what = from === to ? 'is stored as other series now' : `was ${typeText(before)} and is now ${typeText(after)}`;
  const message = `${metric} ${what}${loss}.`;
  return [changeOf('type-changed', { metric, severity: lost.length > 0 ? 'breaking' : 'warning', from, to, message })];
}

/** A module or its snapshot shows native buckets in any format. A text scrape never does, so it is not compared. */
function compareNativeBuckets(before: StoredFamily, after: StoredFamily): Change[] {
  const [old, next] = [before.rows[0], after.rows[0]];
  if (!old?.native || !next || next.native || !after.declared) return [];
  const metric = before.name;
  const message = `${metric} has no native buckets any more, so a Prometheus that stored them now stores classic series.`;
  return [
    changeOf('histogram-storage-changed', { metric, severity: 'warning', from: 'native', to: 'classic', message }),
  ];
}

export function gaugeTotalsMatch(a: StoredFamily, b: StoredFamily): boolean {
  return Boolean(a.gaugeTotals) === Boolean(b.gaugeTotals);
}

function typeText({ type }: StoredFamily): string {
  if (type === 'unknown') return 'untyped';
  return `${type === 'info' ? 'an' : 'a'} ${type}`;
}

/** Whether `served` has its type only because its format cannot express that of `real`. */
function isForcedByFormat(served: StoredFamily, real: StoredFamily): boolean {
  const { format, valueless } = served.exposition;
  if (format === 'openmetrics' && served.type === 'unknown' && real.type === 'counter') return true;
  // A snapshot is text, whichever format it was taken from.
  if (format === 'openmetrics' && !valueless) return false;
  const onlyInOpenMetrics = real.type === 'info' || real.type === 'stateset' || real.type === 'gaugehistogram';
  return onlyInOpenMetrics && (served.type === 'gauge' || served.type === 'unknown');
}

export function compareHelp(before: StoredFamily, after: StoredFamily): Change[] {
  const [old, next] = [before.help.trim(), after.help.trim()];
  const undescribed = ({ type, help, created }: StoredFamily): boolean =>
    created ?? (type === 'unknown' && help === '');
  if (old === next || undescribed(before) || undescribed(after)) return [];
  const metric = before.name;
  return [
    changeOf('help-changed', { metric, message: `The help of ${metric} was ${quote(old)} and is now ${quote(next)}.` }),
  ];
}

/** A `_sum` or `_count` that only one side serves. */
export function compareTotals(before: StoredFamily, after: StoredFamily): Change[] {
  const sameSort = before.layout === after.layout && gaugeTotalsMatch(before, after);
  if (!sameSort || before.layout === 'plain' || before.rows.length === 0 || after.rows.length === 0) return [];
  const [old, next] = [seriesNames(before), seriesNames(after)];
  return (['sum', 'count'] as const).flatMap((role) => {
    const [was, is] = [old.get(role), next.get(role)];
    if (was && !is) return [changeOf('metric-removed', { metric: was, message: `${was} is gone.` })];
    return is && !was ? [changeOf('metric-added', { metric: is, message: `${is} is new.` })] : [];
  });
}
