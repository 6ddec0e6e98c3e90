import { settingsOf, type Options } from '../config/settings.js';
import { diffExpositions } from '../diff/diff-expositions.js';
import { auditQueries } from '../impact/dead/audit-queries.js';
import { judgeQueries } from '../impact/judge-queries.js';
import { letSignalsIn } from '../io/pause.js';
import { buildReport } from '../report/build.js';
import type { Report } from '../report/report.js';
import { count } from '../report/wording.js';
import { loadSource } from '../sources/load.js';
import { findReaders, orCurrentFolder } from './queries.js';
import { readQueryFiles } from './query-files.js';

/**
 * Finds the queries that cannot match a source's metrics today, and the metrics that nothing reads, as
 * `prombridge audit` does. The source and the query files default to the current folder.
 *
 * @example
 * const report = await audit('src', { dashboards: 'dashboards' });
 * for (const { owner, dead } of report.queries) if (dead) console.log(owner, dead.message);
 */
export async function audit(source?: string, options: Options = {}): Promise<Report> {
  const settings = orCurrentFolder(settingsOf(options));
  const name = source ?? settings.new ?? '.';
  const given = await readQueryFiles(settings, [name]);
  const metrics = await loadSource(name, { ...settings, reportsUnresolved: true });
  const { queries, files, filesRead } = findReaders(given, settings, [metrics]);

  settings.onProgress?.(`Auditing ${count(queries.length, 'query')}`);
  await letSignalsIn();
  // Nothing changes in an audit, so renames do not apply, and an upgrade is judged by the version that it leads to.
  const prometheus = settings.prometheus === '2:3' ? '3' : settings.prometheus;
  const unchanged = diffExpositions(metrics, metrics, { prometheus });
  return buildReport(
    {
      command: 'audit',
      old: metrics.name,
      new: metrics.name,
      sources: { before: metrics, after: metrics },
      changes: [],
      judgements: judgeQueries(queries, unchanged, settings),
      audit: auditQueries(queries, unchanged, metrics, { ...settings, files }),
      unusedRenames: [],
      fixCommand: '',
      files: filesRead,
    },
    settings,
  );
}
