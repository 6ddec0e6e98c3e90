import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { PrombridgeError } from '../../../model/errors.js';
import { ALIAS_FOLDER, aliasFiles, aliasSpec, isAliased, isAliasPackage } from './alias-package.js';
import { aliasNotes, hasOwnCopy } from './alias-notes.js';
import { findDependents, type Dependent } from './dependents.js';
import { installedPackage, requirementsOf, type Manifest } from './manifest.js';
import { Overrides } from './overrides.js';
import { addPrombridgeStep, withPrombridge } from './own-dependency.js';
import { packageManagerOf } from './package-manager.js';
import { pathFrom, type EditedFile, type MigrationPlan } from './project-file.js';
import type { Workspace } from './workspace.js';
import { setJsonValue } from './settings-edits.js';
import { promClientMajor } from './versions.js';

const REFUSED = 'With the alias, the code under "Cannot move" would fail. Change it first, or migrate without --alias.';

/** Points `prom-client` itself at the drop-in, for the project and its dependencies. No source file is edited. */
export function planAlias(workspace: Workspace): MigrationPlan {
  const { root, rootManifest, members } = workspace;
  if (!rootManifest) throw usage(`--alias needs a package.json, and ${pathFrom('.', root)} has none.`);
  const folder = join(root, ALIAS_FOLDER);
  if (existsSync(join(folder, 'index.js')) && !isAliasPackage(folder)) {
    throw usage(`--alias needs the folder ${pathFrom('.', folder)}, which holds something else. Rename it.`);
  }

  const dependents = findDependents(workspace, members);
  const users = members.filter((member) => requirementsOf(member, 'prom-client').length > 0);
  if (users.length + dependents.found.length === 0 && !dependents.unknown) {
    return { edited: [], joined: false, notes: [], nextSteps: [] };
  }
  const manager = packageManagerOf(workspace);
  const overrides = new Overrides(workspace, manager);
  // Once the alias is in place, the project's own version is no longer known. What was decided then is in the overrides.
  const ownVersions = isAliased(workspace) ? [] : users.map(promClientMajor);
  const kept = dependents.found.filter((each) => overrides.exempts(each.name) || hasOwnCopy(each, ownVersions));
  const moved = dependents.found.filter((each) => !kept.includes(each));
  const { notes, wouldFail } = aliasNotes(workspace, kept, moved);

  const rootText = withPrombridge(rootManifest, workspace, 'dependencies');
  const others = users.filter((member) => member !== rootManifest);
  const edited = [
    ...overrides.edit(withAlias(workspace, rootManifest, rootText), kept),
    ...others.map((member) => withAlias(workspace, member)),
    ...aliasFiles(workspace),
  ];

  const install = `Run "${manager.name} install"`;
  const real = stillReal(users, moved);
  const nextSteps = rootText === undefined ? [addPrombridgeStep(rootManifest)] : [];
  if (!isAliased(workspace)) {
    nextSteps.push(
      `${install}. Then run "prombridge migrate --alias" again, to check that every package got the alias.`,
      `Commit ${pathFrom('.', folder)}/ and the lockfile. A Dockerfile must copy that folder before it installs.`,
      'Compare the running service with the one before: prombridge diff OLD_URL NEW_URL',
    );
  } else if (real.length > 0) {
    nextSteps.push(`The real prom-client is still installed for ${real.join(', ')}. ${install}.`);
  }
  return { edited, joined: false, notes, nextSteps, ...(wouldFail && { refused: REFUSED }) };
}

/** A peer range stays as it is: it tells a library's users what they may install. */
function withAlias(workspace: Workspace, manifest: Manifest, text = manifest.file.source.text): EditedFile {
  const own = requirementsOf(manifest, 'prom-client').filter(({ section }) => section !== 'peerDependencies');
  // The root always gets the alias, since npm's override refers to it.
  const sections = own.length === 0 && manifest === workspace.rootManifest ? ['dependencies'] : [];
  sections.push(...own.filter(({ spec }) => !spec.endsWith(ALIAS_FOLDER)).map(({ section }) => section));
  const spec = aliasSpec(workspace, manifest.folder);
  return {
    file: manifest.file,
    text: sections.reduce((json, section) => setJsonValue(json, [section, 'prom-client'], spec), text),
  };
}

/** The packages that would load the real prom-client if they ran now. */
function stillReal(users: readonly Manifest[], moved: readonly Dependent[]): string[] {
  return [...users.map(({ folder, file }) => ({ folder, name: pathFrom('.', file.path) })), ...moved]
    .filter(({ folder }) => {
      const installed = folder === undefined ? undefined : installedPackage(folder, 'prom-client');
      return installed !== undefined && !isAliasPackage(installed.folder);
    })
    .map(({ name }) => name);
}

function usage(reason: string): PrombridgeError {
  return new PrombridgeError('PROMBRIDGE_USAGE', reason);
}
