import picocolors from 'picocolors';
import { groupBy } from '../../model/grouping.js';
import type { LocatedQuery } from '../migrate/located.js';
import { defuseCiCommands, printable } from './printable.js';
import { count } from './wording.js';
import type { FixResult } from '../migrate/fix/fix-queries.js';
import { placeOf, type Colors } from './query-lines.js';

/** The patches come first and are never folded, so that the output can be piped to `patch -p0`. */
export function fixText({ files, rewritten, leftAlone, written }: FixResult, { color = false } = {}): string {
  const colors = picocolors.createColors(color);
  const caveats = rewritten.flatMap((query) => query.caveats.map((reason) => ({ ...query, reason })));
  const done = `${written ? 'Rewrote' : 'Would rewrite'} ${count(rewritten.length, 'query')} in ${count(files.length, 'file')}`;
  const left = leftAlone.length > 0 ? `; ${leftAlone.length} left alone` : '';
  const advice = written || rewritten.length === 0 ? '' : ' Add --write to apply.';
  const sections = [
    files.map(({ patch }) => patchText(patch, colors)).join('\n'),
    listing('Rewritten, but worth a look', caveats, colors),
    listing('Left alone', leftAlone, colors),
    `${rewritten.length > 0 ? done : 'Nothing to rewrite'}${left}.${advice}`,
  ];
  return joinSections(sections);
}

/** Leaves out the empty sections, and makes the text safe for a CI log. */
export function joinSections(sections: readonly string[]): string {
  return defuseCiCommands(`${sections.filter((section) => section !== '').join('\n\n')}\n`);
}

export function patchText(patch: string, colors: Colors): string {
  const paints = new Map([
    ['+', colors.green],
    ['-', colors.red],
    ['@', colors.cyan],
  ]);
  const lines = patch
    .replace(/\n$/, '')
    .split('\n')
    .map((line) => {
      const [, content = '', end = ''] = /^([^]*?)(\r?)$/.exec(line) ?? [];
      return (paints.get(line.charAt(0)) ?? String)(content.replace(/[^\t]+/g, printable)) + end;
    });
  return lines.join('\n');
}

function listing(heading: string, queries: readonly (LocatedQuery & { reason: string })[], colors: Colors): string {
  if (queries.length === 0) return '';
  const groups = [...groupBy(queries, ({ reason }) => [reason])].sort(([, a], [, b]) => b.length - a.length);
  const lines = groups.flatMap(([reason, group]) => [
    '',
    `  ${printable(reason)}`,
    ...group.flatMap((query) => [
      `    ${placeOf(query, colors)}`,
      `      ${colors.dim(printable(query.expr.trim().replace(/\s+/g, ' ')))}`,
    ]),
  ]);
  return [colors.bold(heading), ...lines].join('\n');
}
