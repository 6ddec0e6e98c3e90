import { listFiles } from '../../io/walk.js';
import { ALIAS_FOLDER, isAliased } from './alias-package.js';
import type { Dependent } from './dependents.js';
import { differenceNotes } from './differences.js';
import { requirementsOf } from './manifest.js';
import { manifestFor, type Workspace } from './workspace.js';
import { isPrivate, isSwappable } from './references.js';
import { noteAt, type MigrationNote } from './result.js';
import { readImportingFiles, type ImportingFile } from './source-files.js';
import { privateFileMessage } from './swap-file.js';
import { allowsMajor, DROP_IN_MAJOR, FIRST_ASYNC_MAJOR, versionNotes, promClientMajor } from './versions.js';

/**
 * A dependency on another major version than the project's has its own copy of prom-client, with its own global
 * registry. With the alias, its metrics would appear on the project's endpoint, or clash with those there.
 */
export function hasOwnCopy({ section, spec }: Dependent, ownMajors: readonly number[]): boolean {
  if (section === 'peerDependencies' || allowsMajor(spec, DROP_IN_MAJOR)) return false;
  return isTooOld(spec) || (ownMajors.length > 0 && !ownMajors.some((major) => allowsMajor(spec, major)));
}

/** What the alias means for the project's code and for its dependents, and whether some of that would stop working. */
export function aliasNotes(
  workspace: Workspace,
  kept: readonly Dependent[],
  moved: readonly Dependent[],
): { readonly notes: MigrationNote[]; readonly wouldFail: boolean } {
  const { members, manifests } = workspace;
  const own = readImportingFiles(workspace.files.filter((file) => workspace.selected.has(file))).flatMap((file) => {
    const manifest = manifestFor(workspace, file.path);
    if (!manifest || !members.includes(manifest)) return [];
    const isMoving = !isAliased(workspace) && file.references.some(isSwappable);
    return [...privateFileNotes(file), ...(isMoving ? differenceNotes(file, promClientMajor(manifest)) : [])];
  });
  const affected = [
    ...members.filter((member) => requirementsOf(member, 'prom-client').length > 0).flatMap(versionNotes),
    ...own,
    ...moved.flatMap(movedDependentNotes),
  ];

  const outside = manifests.filter((each) => !members.includes(each) && workspace.selected.has(each.file.path));
  const separate = 'This package is installed on its own. Run migrate --alias in its folder.';
  const unaffected = [
    ...kept.map(({ name, spec, position }) =>
      noteAt(
        position,
        'remains',
        `${name} needs prom-client ${spec}, so it keeps its own copy, with its own global registry.`,
      ),
    ),
    ...outside
      .flatMap((manifest) => requirementsOf(manifest, 'prom-client').slice(0, 1))
      .flatMap(({ spec, position }) => (spec.endsWith(ALIAS_FOLDER) ? [] : [noteAt(position, 'remains', separate)])),
  ];
  return { notes: [...affected, ...unaffected], wouldFail: affected.some(({ kind }) => kind === 'cannot-move') };
}

function movedDependentNotes({ name, spec, position, folder }: Dependent): MigrationNote[] {
  const files = folder === undefined ? [] : listFiles(folder).filter((file) => /\.[cm]?js$/.test(file));
  const notes = readImportingFiles(files).flatMap(privateFileNotes);
  if (allowsMajor(spec, DROP_IN_MAJOR)) return notes;
  const message = `${name} is written for prom-client ${spec}, and would get the API of version ${DROP_IN_MAJOR}.`;
  return [noteAt(position, isTooOld(spec) ? 'cannot-move' : 'differs', message), ...notes];
}

function privateFileNotes({ references, source }: ImportingFile): MigrationNote[] {
  return references
    .filter((reference) => isPrivate(reference) && reference.specifier !== 'prom-client/package.json')
    .map((reference) => noteAt(source.positionAt(reference.start - 1), 'cannot-move', privateFileMessage(reference)));
}

function isTooOld(spec: string): boolean {
  return ![FIRST_ASYNC_MAJOR, FIRST_ASYNC_MAJOR + 1, DROP_IN_MAJOR].some((major) => allowsMajor(spec, major));
}
