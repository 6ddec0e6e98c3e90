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
import { GitBranch } from '../sources/branch.js';
import { GitRevision } from '../sources/git.js';
import { loadSource, NoMetricsError } from '../sources/load.js';
import { reconcileSources } from '../sources/code/reconcile.js';
import type { Source } from '../sources/source.js';
import { compare } from './diff.js';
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
  const branch = new GitBranch(folder, options.base);
  if (branch.isUnchanged()) {
    settings.onWarning?.(`Nothing has changed since ${branch.baseName}. To check the last commit, use --base HEAD^.`);
  }
  const before = `git:${branch.start}:${folder}`;
  const files = await readQueryFiles(settings);
  const reading = { ...settings, allowsNoMetrics: true, reportsUnresolved: true };
  const current = await loadSource(folder, reading);
  const base = branch.hasFolder() ? await loadSource(before, reading) : { name: before, families: [] };
  if (base.families.length + current.families.length === 0) throw new NoMetricsError(current);
  const [old, next] = reconcileSources(base, current);
  const readers = findReaders(files, { ...settings, onWarning: undefined }, [old, next]);
  if (readers.queries.length === 0) {
    const advice = `Give them with --dashboards and --rules, as paths or as grafana+https://HOST. To compare only the metrics, run: prombridge diff ${before} ${folder}`;
    throw new PrombridgeError('PROMBRIDGE_NO_QUERIES', `found no dashboards, rules or other queries here. ${advice}`);
  }
  const found = await compare(old, next, readers, settings);
  const newlyDead = found.audit?.dead.size ? deadSince(branch, found.audit, readers, old, settings) : undefined;
  return buildReport(
    { ...found, command: 'check', newlyDead, fixCommand: suggestedFix(before, folder, settings) },
    settings,
  );
}

/** The dead queries that the branch added, or edited into that state. */
function deadSince(
  branch: GitBranch,
  audit: QueryAudit,
  { files, findOptions }: Readers,
  old: Source,
  settings: Settings,
): Set<Query> {
  const changes = branch.changedFiles();
  const baseFiles: QueryFile[] = files.filter(({ path }) => !changes.has(path));
  const withQueries = new Set(files.flatMap(({ path, queries }) => (queries.length > 0 ? path : [])));
  // A deleted file may have been moved, with its queries.
  const wanted = (path: string): boolean =>
    changes.get(path) === 'deleted' ? !isSkippedPath(path) : changes.has(path) && withQueries.has(path);
  const git = new GitRevision(branch.start, branch.root, settings);
  const blobs = git
    .files()
    .map(({ file, id }) => ({ path: branch.pathOf(file), id }))
    .filter(({ path }) => wanted(path));
  for (const [index, bytes] of git.contents(blobs.map(({ id }) => id)).entries()) {
    const content = bytes && decodeOptional(bytes, blobs[index]?.path ?? '', settings.limits).content;
    if (content) baseFiles.push(content);
  }
  const queries = findQueries(baseFiles, { ...findOptions, optional: new Set(baseFiles.map(({ path }) => path)) });
  const unchanged = diffExpositions(old, old, { prometheus: settings.prometheus });
  return newlyDeadQueries(audit, queries, auditQueries(queries, unchanged, old, { ...settings, files: baseFiles }));
}
