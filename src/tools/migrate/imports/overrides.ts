import { join } from 'node:path';
import { aliasSpec } from './alias-package.js';
import type { Dependent } from './dependents.js';
import type { PackageManager } from './package-manager.js';
import { fileOrNew, type EditedFile } from './project-file.js';
import { PNPM_WORKSPACE, pnpmWorkspace, type Workspace } from './workspace.js';
import { setJsonValue, setYamlValue } from './settings-edits.js';

/** pnpm reads its settings from package.json only up to version 10. */
const FIRST_PNPM_WITHOUT_JSON_SETTINGS = 11;

/**
 * Makes the package manager give the alias to every package, except those in `kept`, which keep their own range.
 * `rootText` is the root package.json as edited so far.
 */
export function withOverrides(
  workspace: Workspace,
  { name, major = 1 }: PackageManager,
  kept: readonly Dependent[],
  rootText: string,
): { readonly rootText: string; readonly others: EditedFile[] } {
  const entries = (alias: string, keyOf: (dependent: string) => string[]): (readonly [string[], string])[] => [
    [['prom-client'], alias],
    ...kept.map((dependent) => [keyOf(dependent.name), dependent.spec] as const),
  ];
  const inJson = (section: readonly string[], list: ReturnType<typeof entries>): ReturnType<typeof withOverrides> => ({
    rootText: list.reduce((text, [key, spec]) => setJsonValue(text, [...section, ...key], spec), rootText),
    others: [],
  });
  const spec = aliasSpec(workspace);

  if (name === 'yarn') {
    const anywhere = major === 1 ? '**/' : '';
    return inJson(
      ['resolutions'],
      entries(spec, (dependent) => [`${anywhere}${dependent}/prom-client`]),
    );
  }
  if (name !== 'pnpm')
    return inJson(
      ['overrides'],
      entries('$prom-client', (dependent) => [dependent, 'prom-client']),
    );

  const list = entries(spec, (dependent) => [`${dependent}>prom-client`]);
  const isInJson = workspace.rootManifest?.json.get('pnpm').has('overrides') === true;
  const isInYaml = pnpmWorkspace(workspace.root).has('overrides');
  if (major < FIRST_PNPM_WITHOUT_JSON_SETTINGS && (isInJson || !isInYaml)) return inJson(['pnpm', 'overrides'], list);
  const file = fileOrNew(join(workspace.root, PNPM_WORKSPACE));
  const text = list.reduce(
    (yaml, [key, value]) => setYamlValue(yaml, 'overrides', key.join(), value),
    file.source.text,
  );
  return { rootText, others: [{ file, text }] };
}
