import { applyEdits } from '../../io/documents/source-text.js';
import { isAliased } from './alias-package.js';
import { findDependents, type Dependents } from './dependents.js';
import { requirementsOf, type Manifest } from './manifest.js';
import { addPrombridgeStep, withPrombridge } from './own-dependency.js';
import { packageManagerOf } from './package-manager.js';
import { pathFrom, type EditedFile, type MigrationPlan } from './project-file.js';
import { manifestFor, type Workspace } from './workspace.js';
import { noteAt, type MigrationNote } from './result.js';
import { readImportingFiles } from './source-files.js';
import { swapFile } from './swap-file.js';
import { allowsMajor, DROP_IN_MAJOR, versionNotes } from './versions.js';

/** Points the selected files' imports at the drop-in. */
export function planSwap(workspace: Workspace): MigrationPlan {
  const files = readImportingFiles(workspace.files).map((file) => {
    const manifest = manifestFor(workspace, file.path);
    const selected = workspace.selected.has(file.path);
    return { file, manifest, selected, swap: swapFile(file, selected, manifest) };
  });
  const manifestsOf = (list: typeof files): Manifest[] => [...new Set(list.flatMap(({ manifest }) => manifest ?? []))];
  const moving = manifestsOf(files.filter(({ selected }) => selected));

  // Under the alias, prom-client is the drop-in already, so there is only one global registry.
  const aliased = isAliased(workspace);
  const dependents = aliased
    ? { found: [] }
    : findDependents(workspace, [...new Set([...workspace.members, ...moving])]);
  const isHalfWay = files.some(({ swap }) => swap.usesPromClient);
  const hasUsers = isHalfWay || dependents.found.length > 0 || 'unknown' in dependents;
  const joined = hasUsers && !aliased && files.some(({ swap }) => swap.usesDropIn && swap.canJoin);

  const sources = files.map(({ file, swap }) => ({ file, text: applyEdits(file.source.text, swap.edits(joined)) }));
  const needing = manifestsOf(files.filter(({ selected, swap }) => selected && swap.usesDropIn));
  const manifests = needing.map((manifest) => ({ manifest, text: withPrombridge(manifest, workspace) }));
  const editedManifests = manifests.flatMap(({ manifest: { file }, text = file.source.text }): EditedFile[] =>
    text === file.source.text ? [] : [{ file, text }],
  );
  const notes = [
    ...moving.flatMap(versionNotes),
    ...files.flatMap(({ swap }) => swap.notes(joined, joined && isHalfWay)),
    ...manualMockNotes(workspace),
    ...dependentNotes(dependents),
  ];

  const isDone = !hasUsers && !aliased && notes.every(({ kind }) => kind === 'differs');
  const unused = isDone ? needing.filter((manifest) => requirementsOf(manifest, 'prom-client').length > 0) : [];
  const nextSteps = [
    ...manifests.flatMap(({ manifest, text }) => (text === undefined ? [addPrombridgeStep(manifest)] : [])),
    ...unused.map(
      ({ file }) => `Nothing uses prom-client any more. You can remove it from ${pathFrom('.', file.path)}.`,
    ),
    ...(editedManifests.length > 0
      ? [`Run "${packageManagerOf(workspace).name} install" to update the lockfile.`]
      : []),
  ];
  return { edited: [...sources, ...editedManifests], joined, notes, nextSteps };
}

function dependentNotes({ found, unknown }: Dependents): MigrationNote[] {
  const notes = found.map(({ name, spec, position }) => {
    const advice = allowsMajor(spec, DROP_IN_MAJOR) ? '--alias can move it too.' : 'That is an older major version.';
    return noteAt(position, 'remains', `${name} depends on prom-client ${spec}. ${advice}`);
  });
  if (!unknown) return notes;
  const message = `${unknown.name} is not installed and there is no lockfile, so a dependency may use prom-client. Install, and run migrate again.`;
  return [...notes, noteAt(unknown.position, 'remains', message)];
}

/** Jest and Vitest find such a mock by its path. */
function manualMockNotes({ selected }: Workspace): MigrationNote[] {
  const message = 'This mock is found by its path. Move it to __mocks__/prombridge/, so that it replaces the drop-in.';
  return [...selected]
    .map((path) => pathFrom('.', path))
    .filter((file) => /(?:^|\/)__mocks__\/prom-client(?:\/index)?\.\w+$/.test(file))
    .map((file) => noteAt({ file, line: 1, column: 1 }, 'cannot-move', message));
}
