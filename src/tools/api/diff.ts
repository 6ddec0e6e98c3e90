import { PrombridgeError } from '../../model/errors.js';
import { mayGoUnawaited } from '../../model/promises.js';
import { settingsOf, type Options, type Settings } from '../config/settings.js';
import { diffExpositions } from '../diff/diff-expositions.js';
import { count } from '../diff/phrases.js';
import { auditQueries } from '../impact/dead/audit-queries.js';
import { judgeQueries } from '../impact/judge-queries.js';
import { judgeReferences } from '../impact/references/judge-references.js';
import { letSignalsIn } from '../io/pause.js';
import { rewritableChanges } from '../migrate/fix/rewritable.js';
import { buildReport } from '../report/build.js';
import type { ReportInput } from '../report/report-input.js';
import type { Report } from '../report/report.js';
import { clientRuntime } from '../sources/client-runtime.js';
import { reconcileSources } from '../sources/code/reconcile.js';
import { loadSource, type LoadOptions } from '../sources/load.js';
import { scrapeFindings } from '../sources/scrape-findings.js';
import type { Source } from '../sources/source.js';
import { parseSource } from '../sources/spec.js';
import { findReaders, type Readers } from './queries.js';
import { readQueryFiles } from './query-files.js';
import { suggestedFix } from './suggested-fix.js';

/**
 * Compares two sources and judges all that reads their metrics under `dashboards` and `rules`, as `prombridge diff`
 * does. It prints nothing and reads no configuration file. It rejects where the command would exit with code 2.
 *
 * @example
 * const report = await diff('old.prom', 'new.prom', { rules: 'deploy' });
 * if (!report.ok) console.log(renderReport(report));
 */
export async function diff(before: string, after: string, options: Options = {}): Promise<Report> {
  const settings = settingsOf(options);
  // Files come first, so that a mistyped path fails before two applications are started.
  const files = await readQueryFiles(settings, [before, after]);
  const [old, next] = await loadPair(before, after, { ...settings, reportsUnresolved: true });
  const found = await compare(old, next, findReaders(files, settings, [old, next]), settings);
  return buildReport({ ...found, fixCommand: suggestedFix(before, after, settings) }, settings);
}

/** Files are read at the same time. Other sources take turns, since two versions of a service may want the same port. */
export async function loadPair(before: string, after: string, settings: LoadOptions): Promise<[Source, Source]> {
  if (before === '-' && after === '-') {
    throw new PrombridgeError('PROMBRIDGE_USAGE', 'only one of the two sources can be standard input.');
  }
  const loadNew = (): Promise<Source> => loadSource(after, { ...settings, listFaults: true });
  const areFiles = [before, after].every((source) => parseSource(source).kind === 'file');
  const old = loadSource(before, settings);
  const current = mayGoUnawaited(areFiles ? loadNew() : old.then(loadNew));
  return reconcileSources(await old, await current);
}

/** All that `diff` and `check` find, before the gate decides what fails. */
export async function compare(
  old: Source,
  next: Source,
  { files, queries, filesRead }: Readers,
  settings: Settings,
): Promise<Omit<ReportInput, 'fixCommand'>> {
  settings.onProgress?.('Comparing');
  await letSignalsIn();
  const faults = scrapeFindings(old, next, settings.prometheus);
  const difference = diffExpositions(old, next, settings);
  if (filesRead) settings.onProgress?.(`Judging ${count(queries.length, 'query')}`);
  await letSignalsIn();
  const impacts = filesRead ? judgeQueries(queries, difference, settings) : [];
  const references = judgeReferences(files, difference, settings, impacts);
  return {
    old: old.name,
    new: next.name,
    sources: { before: old, after: next },
    runtime: clientRuntime(next),
    changes: [...faults, ...difference.changes],
    judgements: impacts
      .concat(references)
      .map((each) => ({ ...each, causes: each.causes.map((index) => index + faults.length) })),
    rewritable: new Set(
      [...rewritableChanges(impacts, difference, settings)].flatMap((index) => difference.changes[index] ?? []),
    ),
    audit: filesRead && auditQueries(queries, difference, next, { ...settings, files }),
    unusedRenames: difference.unusedRenames,
    files: filesRead,
  };
}
