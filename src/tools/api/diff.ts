import { diffExpositions } from '../diff/diff-expositions.js';
import { PrombridgeError } from '../../model/errors.js';
import { mayGoUnawaited } from '../../model/promises.js';
import { buildReport } from '../report/build.js';
import type { Report } from '../report/report.js';
import { count } from '../report/wording.js';
import { letSignalsIn } from '../io/pause.js';
import { scrapeFindings } from '../sources/scrape-findings.js';
import { settingsOf, type Options, type Settings } from '../config/settings.js';
import { loadSource } from '../sources/load.js';
import type { Source } from '../sources/source.js';
import { parseSource } from '../sources/spec.js';
import { suggestedFix } from './suggested-fix.js';
import { loadQueries } from './queries.js';
import { judgeQueries } from '../impact/judge-queries.js';

/**
 * Compares two sources and judges the queries of `dashboards` and `rules`, as `prombridge diff` does.
 * It prints nothing and reads no configuration file. It rejects where the command would exit with 2.
 */
export async function diff(before: string, after: string, options: Options = {}): Promise<Report> {
  const settings = settingsOf(options);
  // Queries come first: a mistyped path should not cost the wait for two applications to start.
  const hasQueries = settings.dashboards.length + settings.rules.length > 0;
  const queries = hasQueries ? (await loadQueries(settings)).queries : [];
  const [old, next] = await loadPair(before, after, settings);

  settings.onProgress?.('Comparing');
  await letSignalsIn();
  const faults = scrapeFindings(old, next, settings.prometheus);
  const pages = diffExpositions(old, next, settings);
  if (hasQueries) settings.onProgress?.(`Judging ${count(queries.length, 'query')}`);
  await letSignalsIn();
  const judgements = hasQueries ? judgeQueries(queries, pages, settings) : [];

  const findings = {
    old: old.name,
    new: next.name,
    changes: [...faults, ...pages.changes],
    judgements: judgements.map((each) => ({ ...each, causes: each.causes.map((index) => index + faults.length) })),
    unusedRenames: pages.unusedRenames,
    fixCommand: suggestedFix(before, after, settings),
  };
  return buildReport(findings, settings);
}

/** Files are read at once. Other sources take turns, since two versions of an application may want the same port. */
export async function loadPair(before: string, after: string, settings: Settings): Promise<[Source, Source]> {
  if (before === '-' && after === '-') {
    throw new PrombridgeError('PROMBRIDGE_USAGE', 'only one of the two sources can be standard input.');
  }
  const loadNew = (): Promise<Source> => loadSource(after, { ...settings, listFaults: true });
  const areFiles = [before, after].every((source) => parseSource(source).kind === 'file');
  const old = loadSource(before, settings);
  const current = mayGoUnawaited(areFiles ? loadNew() : old.then(loadNew));
  return [await old, await current];
}
