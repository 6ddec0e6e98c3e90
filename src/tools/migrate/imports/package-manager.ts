import { join } from 'node:path';
import { fileOrNew, isFile } from './project-file.js';
import { PNPM_WORKSPACE, type Workspace } from './workspace.js';

export interface PackageManager {
  readonly name: 'npm' | 'pnpm' | 'yarn' | 'bun';
  /** Absent when the project does not tell. */
  readonly major?: number;
}

/** The first of these files that exists shows which package manager a project uses. */
const MARKER_FILES: readonly (readonly [string, PackageManager['name']])[] = [
  ['pnpm-lock.yaml', 'pnpm'],
  ['yarn.lock', 'yarn'],
  ['package-lock.json', 'npm'],
  ['npm-shrinkwrap.json', 'npm'],
  ['bun.lock', 'bun'],
  ['bun.lockb', 'bun'],
  [PNPM_WORKSPACE, 'pnpm'],
  ['.yarnrc.yml', 'yarn'],
];

/** The one that package.json names, or else the one whose lockfile is there, or else npm. */
export function packageManagerOf({ root, rootManifest }: Workspace): PackageManager {
  const textOf = (path: string): string => fileOrNew(join(root, path)).source.text;
  const engine = rootManifest?.json.get('devEngines', 'packageManager');
  const declared =
    rootManifest?.json.get('packageManager').text ??
    `${engine?.get('name').text ?? ''}@${engine?.get('version').text ?? ''}`;
  const name =
    MARKER_FILES.find(([, each]) => declared.startsWith(`${each}@`))?.[1] ??
    MARKER_FILES.find(([file]) => isFile(join(root, file)))?.[1] ??
    'npm';
  const major = new RegExp(`\\b${name}@\\D{0,2}(\\d+)`).exec(
    `${declared} ${textOf('node_modules/.modules.yaml')}`,
  )?.[1];
  if (major !== undefined) return { name, major: Number(major) };
  const isModernYarn =
    name === 'yarn' && (isFile(join(root, '.yarnrc.yml')) || /^__metadata:/m.test(textOf('yarn.lock')));
  return isModernYarn ? { name, major: 2 } : { name };
}

export function lockfilesIn(folder: string): string[] {
  return MARKER_FILES.map(([file]) => file)
    .filter((file) => /lock\b|shrinkwrap/.test(file))
    .map((file) => join(folder, file))
    .filter(isFile);
}
