import { statSync } from 'node:fs';
import { join } from 'node:path';
import { globSync, isDynamicPattern } from 'tinyglobby';
import { PrombridgeError } from '../../model/errors.js';
import { compareText } from '../../model/names.js';
import { sourceName } from './addresses.js';
import { excluder, splitGlob, withSlashes } from './globs.js';
import { listFiles, type WalkOptions } from './walk.js';

/** The files that a PATH stands for: itself, those in a folder at any depth, or a glob's matches. Sorted. */
export function expandPath(path: string, options: WalkOptions = {}): string[] {
  const { base, pattern } = splitGlob(path);
  if (pattern === '' && !statSync(base).isDirectory()) return [path];
  const files = pattern === '' ? listFiles(path, options) : filesMatching(base, pattern, options);
  if (files.length > 0) return files;
  const fault =
    pattern === '' ? 'this folder has no files, or all are excluded or ignored by git' : 'no file matches this path';
  throw new PrombridgeError('PROMBRIDGE_NO_QUERIES', `${sourceName(path)}: ${fault}.`);
}

/** A pattern may match folders too, as the one for the dashboards folder of every service does. */
function filesMatching(base: string, pattern: string, options: WalkOptions): string[] {
  if (!isDynamicPattern(pattern)) return [];
  const ignore = pattern.includes('node_modules') ? [] : ['**/node_modules'];
  const isExcluded = excluder(options.exclude ?? []);
  const files = globSync(pattern, { cwd: base, ignore, onlyFiles: false, expandDirectories: false })
    .filter((match) => ignore.length === 0 || !/(?:^|\/)node_modules\//.test(match))
    .map((match) => withSlashes(join(base, match)))
    .filter((match) => !isExcluded(match))
    .flatMap((match) => (match.endsWith('/') ? listFiles(match, options) : [match]));
  return [...new Set(files)].sort(compareText);
}
