import type { Edit } from '../../io/documents/source-text.js';
import { differenceNotes } from './differences.js';
import { joinInsertion } from './join-insertion.js';
import { findJoin } from './join-removal.js';
import { requirementsOf, type Manifest } from './manifest.js';
import { DROP_IN_MODULE, isPrivate, isSwappable, JOIN, type ModuleReference } from './references.js';
import { noteAt, type MigrationNote, type NoteKind } from './result.js';
import type { ImportingFile } from './source-files.js';
import { FIRST_ASYNC_MAJOR, promClientMajor } from './versions.js';

/** What swapping does to one file. The edits depend on whether the project's global registries must be joined. */
export interface FileSwap {
  /** Afterwards the file still loads the real prom-client, or may, for more than a join. */
  readonly usesPromClient: boolean;
  readonly usesDropIn: boolean;
  /** False in a package that has given up its own prom-client: a join would have nothing to import. */
  readonly canJoin: boolean;
  edits(joined: boolean): Edit[];
  /** `isHalfWay`: another file of the project stays on prom-client. */
  notes(joined: boolean, isHalfWay: boolean): MigrationNote[];
}

const PRIVATE_FILE = 'is a private file of prom-client, which the drop-in does not have. Use its public exports.';
const NOT_AN_IMPORT = `This names prom-client outside an import. If it means the module, change it to ${DROP_IN_MODULE}.`;
const AUGMENTATION = `This adds to prom-client's types. Add them to ${DROP_IN_MODULE} too.`;
const NOT_SELECTED = 'This file is excluded, vendored or outside the given paths.';
const PARTIAL_MOCK = `This mock no longer covers the code that still uses prom-client. A factory must also provide ${JOIN}.`;
const STALE_MOCK = 'This mock is outside the given paths, or excluded. It does not cover the files that were swapped.';
const STALE_JOIN = 'This join is no longer needed. Run migrate on this file to remove it.';

export function privateFileMessage({ specifier }: ModuleReference): string {
  return `${specifier} ${PRIVATE_FILE}`;
}

/** `manifest` is the package.json that gives the file its prom-client. */
export function swapFile(file: ImportingFile, selected: boolean, manifest: Manifest | undefined): FileSwap {
  const major = promClientMajor(manifest);
  const moves = selected && major >= FIRST_ASYNC_MAJOR;
  const join = findJoin(file);
  const references = file.references.filter((reference) => !join?.references.includes(reference));
  const swapped = moves ? references.filter(isSwappable) : [];
  const left = references.filter((reference) => reference.specifier !== DROP_IN_MODULE && !swapped.includes(reference));
  const onDropIn = references.filter(
    (reference) => reference.specifier === DROP_IN_MODULE || swapped.includes(reference),
  );
  const canJoin = join !== undefined || swapped.length > 0 || requirementsOf(manifest, 'prom-client').length > 0;
  const keepsJoin = join !== undefined && join.removal.length === 0;
  const at = ({ start }: ModuleReference, kind: NoteKind, message: string): MigrationNote =>
    noteAt(file.source.positionAt(start - 1), kind, message);

  function noteForLeft(reference: ModuleReference): MigrationNote[] {
    if (!selected) return [at(reference, 'remains', reference.kind === 'mock' ? STALE_MOCK : NOT_SELECTED)];
    if (isPrivate(reference)) return [at(reference, 'cannot-move', privateFileMessage(reference))];
    if (!moves) return [];
    return [
      reference.kind === 'mention'
        ? at(reference, 'differs', NOT_AN_IMPORT)
        : at(reference, 'cannot-move', AUGMENTATION),
    ];
  }

  return {
    usesPromClient:
      file.unparsed !== undefined || keepsJoin || left.some(({ kind }) => kind === 'load' || kind === 'mention'),
    usesDropIn: onDropIn.some(({ kind }) => kind !== 'mention'),
    canJoin,
    edits(joined) {
      if (!moves) return [];
      const swaps = swapped.map(({ start, specifier }) => ({
        start,
        end: start + specifier.length,
        text: DROP_IN_MODULE,
      }));
      if (joined) return join || !canJoin ? swaps : [...swaps, ...joinInsertion(file, onDropIn)];
      return [...swaps, ...(join?.removal ?? [])];
    },
    notes(joined, isHalfWay) {
      const mocks = joined ? swapped.filter(({ kind }) => kind === 'mock') : [];
      const joinImports = join?.references.slice(0, 1) ?? [];
      return [
        ...(file.unparsed ? [selected ? file.unparsed : noteAt(file.unparsed, 'remains', NOT_SELECTED)] : []),
        ...left.flatMap(noteForLeft),
        ...mocks.slice(0, 1).map((mock) => at(mock, 'differs', PARTIAL_MOCK)),
        ...(keepsJoin ? joinImports.map((each) => at(each, 'remains', 'This import is joined by hand.')) : []),
        ...(joined || moves || keepsJoin ? [] : joinImports.map((each) => at(each, 'remains', STALE_JOIN))),
        ...(selected && references.some(isSwappable) ? differenceNotes(file, major, isHalfWay) : []),
      ];
    },
  };
}
