import { existsSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import picomatch from 'picomatch';
import { DEFAULT_LIMITS } from '../../../model/limits.js';
import { MISSING, type Node } from '../../io/documents/node.js';
import { readYaml } from '../../io/documents/yaml.js';
import { systemReason, unreadable } from '../../io/faults.js';
import { excluder } from '../../io/globs.js';
import { listFiles } from '../../io/walk.js';
import { foldersAbove, readManifest, requirementsOf, tryManifest, type Manifest } from './manifest.js';
import { fileOrNew, isFile, isInside, pathFrom } from './project-file.js';

/** A package, or a workspace with all its packages. Paths are absolute. */
export interface Workspace {
  readonly root: string;
  readonly rootManifest: Manifest | undefined;
  /** Every package.json that git does not ignore. */
  readonly manifests: readonly Manifest[];
  /** Those that are installed together: the root's, and its workspaces'. */
  readonly members: readonly Manifest[];
  /** Every file that git does not ignore, apart from build output. */
  readonly files: readonly string[];
  /** The files that the user asked to migrate. */
  readonly selected: ReadonlySet<string>;
}

export const PNPM_WORKSPACE = 'pnpm-workspace.yaml';

/** What tools write beside a package.json. Some projects commit it. */
const GENERATED = ['dist', 'coverage', '.yarn', '.pnp.cjs', '.pnp.js'];

/** An edit of copied code is lost at its next update. So it stays on prom-client, unless it is given as a path. */
const VENDORED = /(?:^|\/)(?:vendor(?:ed)?|third[_-]?party)\//;

/** The project that holds all the given files and folders. */
export function openWorkspace(paths: readonly string[], exclude: readonly string[] = []): Workspace {
  const targets = paths.map(existingPath);
  const root = rootAbove(commonFolder(targets));
  const isExcluded = excluder(exclude);
  const all = filesAt(root);
  const selected = new Set(
    targets.flatMap((target) =>
      (target === root ? all : filesAt(target)).filter(
        (file) => !isExcluded(file) && !VENDORED.test(pathFrom(target, file)),
      ),
    ),
  );
  const files = [...new Set([...all, ...selected])];
  const rootManifest = readManifest(root);
  const isMember = workspaceMatcher(root);
  const folders = files.filter((file) => basename(file) === 'package.json').map((file) => dirname(file));
  const manifests = [
    ...(rootManifest ? [rootManifest] : []),
    ...folders.flatMap((folder) =>
      folder === root ? [] : ((isMember(folder) ? readManifest : tryManifest)(folder) ?? []),
    ),
  ];
  const members = manifests.filter(({ folder }) => folder === root || isMember(folder));
  return { root, rootManifest, manifests, members, files, selected };
}

/** The package.json that gives a file its prom-client. */
export function manifestFor({ manifests, members }: Workspace, file: string): Manifest | undefined {
  const nearestFirst = (list: readonly Manifest[]): Manifest[] =>
    list.filter(({ folder }) => isInside(folder, file)).sort((a, b) => b.folder.length - a.folder.length);
  const declaring = nearestFirst(manifests).find((manifest) => requirementsOf(manifest, 'prom-client').length > 0);
  return declaring ?? nearestFirst(members)[0];
}

export function pnpmWorkspace(root: string): Node {
  return readYaml(fileOrNew(join(root, PNPM_WORKSPACE)).source, DEFAULT_LIMITS)[0] ?? MISSING;
}

/** A link counts as the file that it leads to, so that no file is edited twice. Links out of the path are left out. */
function filesAt(path: string): string[] {
  if (isFile(path)) return [path];
  const files = listFiles(path).filter((file) => existsSync(file));
  const packages = files.filter((file) => basename(file) === 'package.json').map((file) => dirname(file));
  const generated = packages.flatMap((folder) => GENERATED.map((name) => resolve(folder, name)));
  return files
    .map((file) => realpathSync.native(file))
    .filter((file) => isInside(path, file) && !generated.some((each) => isInside(each, file)));
}

function existingPath(path: string): string {
  try {
    return realpathSync(path);
  } catch (error) {
    throw unreadable(path, systemReason(error), error);
  }
}

function commonFolder(targets: readonly string[]): string {
  const [first = process.cwd()] = targets;
  const start = statSync(first).isDirectory() ? first : dirname(first);
  return foldersAbove(start).find((folder) => targets.every((target) => isInside(folder, target))) ?? start;
}

/** The nearest package, or the workspace that it belongs to. The search ends at the top of a git repository. */
function rootAbove(start: string): string {
  const above = foldersAbove(start);
  const top = above.findIndex((folder) => existsSync(join(folder, '.git')));
  const folders = top < 0 ? above : above.slice(0, top + 1);
  // A package.json with nothing but "type" only sets the module format of its folder.
  const isPackage = (folder: string): boolean =>
    isFile(join(folder, 'package.json')) && [...(tryManifest(folder)?.json.fields().keys() ?? [])].join() !== 'type';
  const nearest = folders.find(isPackage);
  if (nearest === undefined) return isInside(process.cwd(), start) ? process.cwd() : start;
  return folders.slice(folders.indexOf(nearest) + 1).find((folder) => workspaceMatcher(folder)(nearest)) ?? nearest;
}

function workspaceMatcher(root: string): (folder: string) => boolean {
  const workspaces = tryManifest(root)?.json.get('workspaces') ?? MISSING;
  const patterns = [workspaces, workspaces.get('packages'), pnpmWorkspace(root).get('packages')]
    .flatMap((list) => list.items())
    .flatMap(({ text }) => text?.replace(/^(!?)\.\//, '$1').replace(/\/$/, '') || []);
  const ignore = patterns.filter((pattern) => pattern.startsWith('!')).map((pattern) => pattern.slice(1));
  const matches = picomatch(
    patterns.filter((pattern) => !pattern.startsWith('!')),
    { ignore },
  );
  return (folder) => matches(pathFrom(root, folder));
}
