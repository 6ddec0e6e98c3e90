import { movedSpec, requirementsOf, RUNTIME_SECTIONS, type Manifest } from './manifest.js';
import { pathFrom } from './project-file.js';
import type { Workspace } from './workspace.js';
import { removeJsonValue, setJsonValue } from './settings-edits.js';

/**
 * The text of a package.json, with prombridge among the packages that it needs at run time. People often install it as
 * a development tool first, and a production install would then lack the drop-in.
 * `undefined` if no package.json of the project tells where prombridge comes from.
 */
export function withPrombridge(
  manifest: Manifest,
  workspace: Workspace,
  section = sectionFor(manifest),
): string | undefined {
  const { text } = manifest.file.source;
  if (requirementsOf(manifest, 'prombridge', [...RUNTIME_SECTIONS, section]).length > 0) return text;
  const [spec] = [manifest, ...workspace.members].flatMap((other) =>
    requirementsOf(other, 'prombridge').map((each) => movedSpec(each.spec, other.folder, manifest.folder)),
  );
  if (spec === undefined) return undefined;
  return setJsonValue(removeJsonValue(text, ['devDependencies', 'prombridge']), [section, 'prombridge'], spec);
}

export function addPrombridgeStep(manifest: Manifest): string {
  return `Install prombridge as a dependency of ${pathFrom('.', manifest.file.path)}. The service needs it at run time.`;
}

function sectionFor(manifest: Manifest): string {
  return requirementsOf(manifest, 'prom-client')[0]?.section === 'devDependencies' ? 'devDependencies' : 'dependencies';
}
