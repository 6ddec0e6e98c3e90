import picocolors from 'picocolors';
import { positionText } from '../../model/errors.js';
import { groupBy } from '../../model/grouping.js';
import { count } from '../diff/phrases.js';
import type { MetricsComparison, MigrateResult, MigrationNote, NoteKind } from '../migrate/imports/result.js';
import { joinSections, patchText } from './fix.js';
import { printable } from './printable.js';
import type { Colors } from './query-lines.js';

const HEADINGS: readonly (readonly [NoteKind, string])[] = [
  ['cannot-move', 'Cannot move'],
  ['differs', 'Will behave differently'],
  ['remains', 'Still on prom-client'],
];

const JOINED =
  'prom-client still has users, so the two global registries are joined: each serves the metrics of both.\n' +
  'Run migrate again when the last user is gone, and it removes the join.';

/** The patches come first and whole, so that `patch -p0` takes the output as it is. */
export function migrateText(result: MigrateResult, { color = false } = {}): string {
  const colors = picocolors.createColors(color);
  const { files, notes, nextSteps } = result;
  const steps = nextSteps.map((step, index) => `  ${index + 1}. ${printable(step)}`);
  const sections = [
    files.map(({ patch }) => patchText(patch, colors)).join('\n'),
    ...HEADINGS.map(([kind, heading]) =>
      noteList(
        heading,
        notes.filter((note) => note.kind === kind),
        colors,
      ),
    ),
    result.joined ? JOINED : '',
    steps.length > 0 && result.refused === undefined ? [colors.bold('Next steps'), ...steps].join('\n') : '',
    [outcomeOf(result), ...comparisonLines(result.metrics)].join('\n'),
  ];
  return joinSections(sections);
}

function noteList(heading: string, notes: readonly MigrationNote[], colors: Colors): string {
  if (notes.length === 0) return '';
  const groups = [...groupBy(notes, ({ message }) => [message])].flatMap(([message, group]) => [
    '',
    `  ${printable(message)}`,
    ...group.map((note) => `    ${colors.cyan(printable(positionText(note)))}`),
  ]);
  return [colors.bold(heading), ...groups].join('\n');
}

function outcomeOf({ files, written, refused }: MigrateResult): string {
  if (files.length === 0) return 'Nothing to change.';
  if (refused !== undefined) return `Changed nothing. ${refused}`;
  const amount = count(files.length, 'file');
  return written ? `Changed ${amount}.` : `Would change ${amount}. Add --write to apply.`;
}

function comparisonLines({ before, after, unresolved, changes }: MetricsComparison): string[] {
  if (before + after + unresolved === 0) return ['The source code declares no metrics, so none were compared.'];
  const outcome = changes.length === 0 ? 'no changes' : count(changes.length, 'change');
  return [
    `Metrics in the source code: ${before} before, ${after} after, ${outcome}.`,
    ...changes.map(({ message }) => `  ${printable(message)}`),
    ...(unresolved > 0
      ? [`Not compared in full: ${count(unresolved, 'declaration')} that only running the code would resolve.`]
      : []),
  ];
}
