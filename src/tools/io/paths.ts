import { stat } from 'node:fs/promises';
import { isAbsolute, join, normalize, sep } from 'node:path';
import { glob, isDynamicPattern } from 'tinyglobby';
import { PrombridgeError } from '../../model/errors.js';
import { compareText } from '../../model/names.js';
import { sourceName } from './addresses.js';

const QUERY_FILE = /\.(?:jsonc?|ya?ml|rules?)(?:\.gz)?$/i;
const DEPENDENCIES = ['**/node_modules'];

/** The files that a PATH stands for: itself, those in a folder at any depth, or a glob's matches. Sorted. */
export async function expandPath(path: string): Promise<string[]> {
  const stats = await stat(path).catch(() => undefined);
  if (stats && !stats.isDirectory()) return [path];
  const files = stats ? await filesIn(path) : await filesMatching(path);
  if (files.length > 0) return files.map((file) => normalize(file).split(sep).join('/')).sort(compareText);
  const fault = stats ? 'this folder holds no JSON, YAML or .rules file' : 'no file matches this path';
  throw new PrombridgeError('PROMBRIDGE_NO_QUERIES', `${sourceName(path)}: ${fault}.`);
}

async function filesIn(folder: string): Promise<string[]> {
  const files = await glob('**', { cwd: folder, ignore: DEPENDENCIES });
  return files.filter((file) => QUERY_FILE.test(file)).map((file) => join(folder, file));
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
  // A pattern such as `services/*/dashboards` matches folders, and one such as `ops/*` also matches a README.
  const wanted = matches
    .filter((match) => ignore.length === 0 || !match.includes('/node_modules/'))
    .filter((match) => !pattern.endsWith('*') || match.endsWith('/') || QUERY_FILE.test(match));
  const found = await Promise.all(wanted.map(async (match) => (match.endsWith('/') ? filesIn(match) : [match])));
  return [...new Set(found.flat().map(normalize))];
}
