import { seriesText } from '../../../model/labels.js';
import { changeOf, type Change } from '../change.js';
import { hedge, listed } from '../phrases.js';
import type { ResolvedPair } from '../renames/overlaps.js';

/** The changes that say where a pair's series are now: renamed, folded, moved out or merged. */
export function movesOf(pair: ResolvedPair): Change[] {
  const { before, after, mergedWith } = pair;
  if (mergedWith.length === 0) return ownMove(pair);
  const message = `${after.name} now also holds what ${listed(mergedWith)} held, besides what ${before.name} held.`;
  return [...ownMove(pair), changeOf('metric-merged', { metric: before.name, values: mergedWith, message })];
}

function ownMove({ before, after, confidence, selects = {} }: ResolvedPair): Change[] {
  const [metric, to] = [before.name, after.name];
  const { before: where, after: labels } = selects;
  if (!confidence || (metric === to && !where && !labels)) return [];
  const is = `${seriesText(metric, where ?? {})} is ${hedge(confidence)}now`;
  const move = { metric, to, ...(labels && { labels }), confidence, message: `${is} ${seriesText(to, labels ?? {})}.` };
  const [label, value] = Object.entries(where ?? {})[0] ?? [];
  if (value !== undefined) return [changeOf('label-value-moved', { ...move, label, values: [value], where })];
  return [
    labels ? changeOf('metric-folded', move) : changeOf('metric-renamed', { ...move, message: `${is} called ${to}.` }),
  ];
}
