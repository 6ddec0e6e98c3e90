import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { ALL_SECTIONS, installedPackage, requirementsOf, RUNTIME_SECTIONS } from './manifest.js';
import type { Manifest, Requirement } from './manifest.js';
import { lockfilesIn } from './package-manager.js';
import { readProjectFile } from './project-file.js';
import type { Workspace } from './workspace.js';

/** A package that the project depends on, directly or not, and that depends on prom-client. */
export interface Dependent extends Requirement {
  readonly name: string;
  /** Where it is installed. Absent if only a lockfile tells of it. */
  readonly folder?: string;
}

export interface Dependents {
  readonly found: readonly Dependent[];
  /** A dependency that is neither installed nor in a lockfile, so that more may be unknown. */
  readonly unknown?: Requirement & { readonly name: string };
}

const OURS = ['prom-client', 'prombridge'];

/** Reads the installed packages. If some are missing, as before an install or under Plug'n'Play, it adds the lockfile. */
export function findDependents(workspace: Workspace, manifests: readonly Manifest[]): Dependents {
  const own = new Set(workspace.manifests.map(({ json }) => json.get('name').text));
  const seen = new Set(workspace.manifests.map(({ folder }) => folder));
  const found: Dependent[] = [];
  let unknown: Dependents['unknown'];

  function visit(from: string, name: string): boolean {
    const manifest = installedPackage(from, name);
    if (!manifest || seen.has(manifest.folder)) return manifest !== undefined;
    const { folder } = manifest;
    seen.add(folder);
    const [requirement] = requirementsOf(manifest, 'prom-client', RUNTIME_SECTIONS);
    if (requirement) found.push({ ...requirement, name, folder });
    for (const each of dependencyNames(manifest, RUNTIME_SECTIONS)) visit(folder, each);
    return true;
  }

  if (!workspace.rootManifest) for (const name of installedNames(workspace.root)) visit(workspace.root, name);
  const lockfiles = new Set<string>();
  for (const manifest of manifests) {
    const missing = dependencyNames(manifest, ALL_SECTIONS).filter(
      (name) => !visit(manifest.folder, name) && !own.has(name),
    );
    const [name] = missing;
    if (name === undefined) continue;
    const locks = lockfilesIn(workspace.members.includes(manifest) ? workspace.root : manifest.folder);
    for (const lock of locks) lockfiles.add(lock);
    const [requirement] = requirementsOf(manifest, name);
    if (locks.length === 0 && requirement) unknown ??= { ...requirement, name };
  }
  for (const dependent of [...lockfiles].flatMap(lockedDependents)) {
    if (!own.has(dependent.name) && !found.some(({ name }) => name === dependent.name)) found.push(dependent);
  }
  return { found: found.map((dependent) => pointedAtProject(dependent, manifests)), ...(unknown && { unknown }) };
}

/** A direct dependency is shown at its line in the project's package.json, which is where a person can change it. */
function pointedAtProject(dependent: Dependent, manifests: readonly Manifest[]): Dependent {
  const [direct] = manifests.flatMap((manifest) => requirementsOf(manifest, dependent.name));
  return { ...dependent, position: direct?.position ?? dependent.position };
}

function dependencyNames({ json }: Manifest, sections: readonly string[]): string[] {
  return sections.flatMap((section) => [...json.get(section).fields().keys()]).filter((name) => !OURS.includes(name));
}

function installedNames(root: string): string[] {
  const list = (folder: string): string[] => {
    try {
      return readdirSync(join(root, 'node_modules', folder));
    } catch {
      return [];
    }
  };
  const names = list('').flatMap((name) => (name.startsWith('@') ? list(name).map((each) => `${name}/${each}`) : name));
  return names.filter((name) => !OURS.includes(name));
}

/**
 * The lockfiles of npm, pnpm and Yarn are JSON, YAML and a format of Yarn 1's own, but all three indent a package, then
 * a list of dependencies, then one dependency per line.
 */
function lockedDependents(path: string): Dependent[] {
  const { source } = readProjectFile(path);
  const parents: { indent: number; key: string }[] = [];
  const found: Dependent[] = [];
  for (const { 1: spaces = '', 2: line = '', index } of source.text.matchAll(/^([ \t]*)(\S.*)$/gm)) {
    while ((parents.at(-1)?.indent ?? -1) >= spaces.length) parents.pop();
    const key = line.replace(/["']|:? *\{?$/g, '');
    const spec = /^prom-client:? +([^{]+?),?$/.exec(key)?.[1]?.replace(/^npm:/, '');
    const section = parents.at(-1)?.key ?? '';
    const name = lockedName(parents.at(-2)?.key ?? '', section);
    if (spec && name && !OURS.includes(name) && [...RUNTIME_SECTIONS, 'requires'].includes(section)) {
      found.push({ name, section, spec, position: source.positionAt(index + spaces.length) });
    }
    parents.push({ indent: spaces.length, key });
  }
  return found;
}

/** The package in a key such as `node_modules/a/node_modules/b`, `/b@1.0.0(c@2.0.0)` or `b@^1, b@^1.2`. */
function lockedName(key: string, section: string): string | undefined {
  if (section === 'requires') return key;
  if (key.includes('@workspace:')) return undefined;
  return /.*node_modules\/(.+)/.exec(key)?.[1] ?? /^\/?((?:@[^/]+\/)?[^@/]+)(?:@|\/\d)/.exec(key)?.[1];
}
