import { stat } from 'node:fs/promises';
import { isAbsolute, join, normalize, sep } from 'node:path';
import { glob, isDynamicPattern } from 'tinyglobby';
import { PrombridgeError } from '../../model/errors.js';
import { compareText } from '../../model/names.js';

const QUERY_FILES = '**/*.{json,jsonc,yaml,yml,rules,rule}{,.gz}';
const DEPENDENCIES = ['**/node_modules/**'];

/** The files that a PATH stands for: itself, those in a folder at any depth, or a glob's matches. Sorted. */
export async function expandPath(path: string): Promise<string[]> {
  const stats = await stat(path).catch(() => undefined);
  if (stats && !stats.isDirectory()) return [path];
  const files = stats ? await filesIn(path) : await filesMatching(path);
  if (files.length > 0) return files.map((file) => normalize(file).split(sep).join('/')).sort(compareText);
  const fault = stats ? 'this folder holds no JSON, YAML or .rules file' : 'no file matches this path';
  throw new PrombridgeError('PROMBRIDGE_NO_QUERIES', `${path}: ${fault}.`);
}

async function filesIn(folder: string): Promise<string[]> {
  const files = await glob(QUERY_FILES, { cwd: folder, ignore: DEPENDENCIES, caseSensitiveMatch: false });
  return files.map((file) => join(folder, file));
}

async function filesMatching(path: string): Promise<string[]> {
  const pattern = path.split(sep).join('/');
  if (!isDynamicPattern(pattern)) return [];
  const ignore = pattern.includes('node_modules') ? [] : DEPENDENCIES;
  const matches = await glob(pattern, {
    ignore,
    absolute: isAbsolute(path),
    onlyFiles: false,
    expandDirectories: false,
  });
  // A pattern such as `services/*/dashboards` matches folders, as it does when a shell expands it.
  const deep = pattern.endsWith('**') || pattern.endsWith('**/*');
  const found = await Promise.all(
    matches.map(async (match) => (!match.endsWith('/') ? [match] : deep ? [] : filesIn(match))),
  );
  return found.flat();
}
