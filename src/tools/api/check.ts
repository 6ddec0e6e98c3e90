import { PrombridgeError } from '../../model/errors.js';
import { settingsOf, type Options, type Settings } from '../config/settings.js';
import { diffExpositions } from '../diff/diff-expositions.js';
import { auditQueries, type QueryAudit } from '../impact/dead/audit-queries.js';
import { newlyDeadQueries } from '../impact/dead/newly-dead.js';
import { findQueries } from '../queries/find-queries.js';
import type { Query, QueryFile } from '../queries/query.js';
import { isSkippedPath } from '../queries/text/file-kinds.js';
import { buildReport } from '../report/build.js';
import type { Report } from '../report/report.js';
import { Branch } from '../sources/branch.js';
import { readFromGit } from '../sources/git.js';
import type { Source } from '../sources/source.js';
import { compare, loadPair } from './diff.js';
import { findReaders, orCurrentFolder, type Readers } from './queries.js';
import { decodeOptional, readQueryFiles } from './query-files.js';
import { suggestedFix } from './suggested-fix.js';

export interface CheckOptions extends Options {
  /** The branch or commit to compare with. Default: the pull request's base in CI, or else the default branch. */
  readonly base?: string;
  /** The folder with the service's source code. Default: the current one. */
  readonly folder?: string;
}

/**
 * Compares the metrics that the working tree declares with those where the branch began, and judges every query under
 * the current folder, as `prombridge check` does. It changes nothing in the checkout.
 *
 * @example
 * const report = await check({ base: 'origin/main' });
 * process.exitCode = report.ok ? 0 : 1;
 */
export async function check(options: CheckOptions = {}): Promise<Report> {
  const { folder = '.' } = options;
  const settings = orCurrentFolder(settingsOf(options));
  const branch = new Branch(folder, options.base);
  if (branch.isUnchanged()) {
    settings.onWarning?.(`Nothing has changed since ${branch.baseName}. To check the last commit, use --base HEAD^.`);
  }
  const before = `git:${branch.start}:${folder}`;
  const files = await readQueryFiles(settings);
  const [old, next] = await loadPair(before, folder, settings);
  const readers = findReaders(files, { ...settings, onWarning: undefined }, [old, next]);
  if (readers.queries.length === 0) {
    const advice = `Give them with --dashboards and --rules, as paths or as grafana+https://HOST. To compare only the metrics, run: prombridge diff ${before} ${folder}`;
    throw new PrombridgeError('PROMBRIDGE_NO_QUERIES', `found no dashboards, rules or other queries here. ${advice}`);
  }
  const found = await compare(old, next, readers, settings);
  const newlyDead = found.audit?.dead.size ? await deadSince(branch, found.audit, readers, old, settings) : undefined;
  return buildReport(
    { ...found, command: 'check', newlyDead, fixCommand: suggestedFix(before, folder, settings) },
    settings,
  );
}

/** The dead queries that the branch added, or edited into that state. */
async function deadSince(
  branch: Branch,
  audit: QueryAudit,
  { files, findOptions }: Readers,
  old: Source,
  settings: Settings,
): Promise<Set<Query>> {
  const changes = branch.changedFiles();
  const baseFiles: QueryFile[] = files.filter(({ path }) => !changes.has(path));
  const withQueries = new Set(files.flatMap(({ path, queries }) => (queries.length > 0 ? path : [])));
  for (const [path, change] of changes) {
    // A deleted file may have been moved, with its queries.
    if (change === 'added' || !(change === 'deleted' ? !isSkippedPath(path) : withQueries.has(path))) continue;
    const bytes = await readFromGit(branch.start, path, settings).catch(() => undefined);
    const content = bytes && decodeOptional(bytes, path, settings.limits).content;
    if (content) baseFiles.push(content);
  }
  const queries = findQueries(baseFiles, { ...findOptions, optional: new Set(baseFiles.map(({ path }) => path)) });
  const unchanged = diffExpositions(old, old, { prometheus: settings.prometheus });
  return newlyDeadQueries(audit, queries, auditQueries(queries, unchanged, old, { ...settings, files: baseFiles }));
}
