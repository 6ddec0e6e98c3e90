import { existsSync } from 'node:fs';
import { dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';

/** A file's path from the root of its repository, which is how GitHub expects it. A URL or an outside file stays as it is. */
export function pathInRepository(file: string): string {
  if (file.includes('://')) return file;
  const absolute = resolve(file);
  // The current folder comes first, so that a file in a submodule is named from the outer repository.
  const root = repositoryAround(process.cwd()) ?? repositoryAround(dirname(absolute)) ?? process.env.GITHUB_WORKSPACE;
  const path = root ? relative(root, absolute) : file;
  return isAbsolute(path) || path.startsWith(`..${sep}`) ? file : path.replaceAll(sep, '/');
}

function repositoryAround(folder: string): string | undefined {
  if (existsSync(join(folder, '.git'))) return folder;
  return dirname(folder) === folder ? undefined : repositoryAround(dirname(folder));
}
