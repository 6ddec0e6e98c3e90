import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { PrombridgeError } from '../../../model/errors.js';
import { ALIAS_FOLDER, aliasFiles, aliasSpec, isAliased, isAliasPackage } from './alias-package.js';
import { aliasNotes, keepsOwnCopy } from './alias-notes.js';
import { findDependents, type Dependent } from './dependents.js';
import { installedPackage, requirementsOf, type Manifest } from './manifest.js';
import { withOverrides } from './overrides.js';
import { addPrombridgeStep, withPrombridge } from './own-dependency.js';
import { packageManagerOf } from './package-manager.js';
import { pathFrom, type MigrationPlan } from './project-file.js';
import type { Workspace } from './workspace.js';
import { setJsonValue } from './settings-edits.js';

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
  const kept = dependents.found.filter((dependent) => keepsOwnCopy(dependent, users));
  const moved = dependents.found.filter((dependent) => !kept.includes(dependent));
  const { notes, wouldFail } = aliasNotes(workspace, kept, moved);

  const manager = packageManagerOf(workspace);
  const rootWithPrombridge = withPrombridge(rootManifest, workspace, 'dependencies');
  const { rootText, others } = withOverrides(
    workspace,
    manager,
    kept,
    withAlias(workspace, rootManifest, rootWithPrombridge),
  );
  const edited = [
    { file: rootManifest.file, text: rootText },
    ...users.flatMap((member) =>
      member === rootManifest ? [] : [{ file: member.file, text: withAlias(workspace, member) }],
    ),
    ...others,
    ...aliasFiles(workspace),
  ];

  const real = stillReal(users, moved);
  const nextSteps = rootWithPrombridge === undefined ? [addPrombridgeStep(rootManifest)] : [];
  if (!isAliased(workspace)) {
    nextSteps.push(
      `Run "${manager.name} install". Then run "prombridge migrate --alias" again: it checks that every package got the alias.`,
      `Commit ${pathFrom('.', folder)}/ and the lockfile. A Dockerfile must copy that folder before it installs, and keep it in the image.`,
    );
  } else if (real.length > 0) {
    const advice = manager.name === 'npm' ? 'If that does not help, run "npm update prom-client".' : '';
    nextSteps.push(
      `The real prom-client is still installed for ${real.join(', ')}. Run "${manager.name} install". ${advice}`.trim(),
    );
  }
  return { edited, joined: false, notes, nextSteps, ...(wouldFail && { refused: REFUSED }) };
}

/** A peer range stays as it is: it tells a library's users what they may install. */
function withAlias(workspace: Workspace, manifest: Manifest, text = manifest.file.source.text): string {
  const own = requirementsOf(manifest, 'prom-client').filter(({ section }) => section !== 'peerDependencies');
  // The root always gets the alias, since npm's override refers to it.
  const sections = own.length === 0 && manifest === workspace.rootManifest ? ['dependencies'] : [];
  sections.push(...own.filter(({ spec }) => !spec.endsWith(ALIAS_FOLDER)).map(({ section }) => section));
  const spec = aliasSpec(workspace, manifest.folder);
  return sections.reduce((result, section) => setJsonValue(result, [section, 'prom-client'], spec), text);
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
