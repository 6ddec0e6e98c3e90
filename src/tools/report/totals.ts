import { SEVERITIES } from '../diff/findings.js';
import type { Verdict } from '../impact/query-impact.js';
import type { FilesRead } from '../queries/files-read.js';
import { isShownAsDead } from './outline.js';
import { searchedQueries } from './report-input.js';
import type { Report } from './report.js';
import { count, harmOf } from './wording.js';

const VERDICT_ORDER: readonly Verdict[] = ['broken', 'changed', 'unaffected', 'unrelated', 'unknown'];

/** The last line of a report: the verdicts, or the severities of the changes if there are no queries. */
export function totalsOf(report: Report): string {
  const { command, changes, queries, unread = [] } = report;
  const dead = queries.filter(isShownAsDead).length;
  const unguarded = queries.filter((query) => query.unguarded).length;
  const hasQueries = searchedQueries(report, queries);
  const accepted = (hasQueries ? queries : changes).filter((finding) => finding.accepted).length;
  const acceptances = accepted > 0 ? ` (${accepted} accepted)` : '';
  if (command === 'audit') {
    return `${dead} dead${acceptances} and ${unguarded} unguarded of ${count(queries.length, 'query')}, ${count(unread.length, 'unread metric')}`;
  }
  if (queries.length === 0 && changes.length === 0) return 'No changes';
  const verdicts = VERDICT_ORDER.map((name) => `${queries.filter(({ verdict }) => verdict === name).length} ${name}`);
  const severities = SEVERITIES.map((name) => `${changes.filter(({ severity }) => severity === name).length} ${name}`);
  const extras = [...(dead > 0 ? [`${dead} dead`] : []), ...(unguarded > 0 ? [`${unguarded} unguarded`] : [])];
  const parts = [hasQueries ? verdicts : severities, extras];
  return parts.flatMap((part) => part.join(', ') || []).join('; ') + acceptances;
}

/** `Files: 3 in a known format, 40 searched as text, 2 skipped, 1 unreadable`. Empty if all are in a known format. */
export function filesLine(files: FilesRead | undefined): string {
  if (!files || files.searched + files.skipped + files.unreadable.length === 0) return '';
  const { known, searched, skipped, unreadable } = files;
  return `Files: ${known} in a known format, ${searched} searched as text, ${skipped} skipped, ${unreadable.length} unreadable`;
}

/** The result in one sentence, for a heading. */
export function headlineOf(report: Report): string {
  const { command, ok, changes, queries } = report;
  if (changes.some(({ id, fails }) => id === 'scrape-fails' && fails))
    return 'Prometheus cannot scrape the new endpoint';
  const open = queries.filter(({ accepted }) => !accepted);
  const dead = open.filter((query) => isShownAsDead(query) && (query.fails || command === 'audit')).length;
  const harmed = open.filter(
    (query) => !isShownAsDead(query) && !query.incidental && ['broken', 'changed'].includes(query.verdict),
  );
  if (dead > 0 && !harmed.some(({ fails }) => fails))
    return `${count(dead, 'query')} ${dead === 1 ? 'is' : 'are'} dead`;
  if (harmed.length > 0) return `This change ${harmOf(harmed)}`;
  const findings = [...changes, ...queries];
  if (!ok) return `${count(findings.filter(({ fails }) => fails).length, 'finding')} at the failing level`;
  if (changes.length === 0 && command !== 'audit') return 'Nothing changes';
  if (findings.some(({ accepted }) => accepted)) return 'Nothing fails beyond what was accepted';
  if (command === 'audit') return 'No query is dead';
  return searchedQueries(report, queries)
    ? 'No query breaks'
    : `${count(changes.length, 'change')}, none at the failing level`;
}

/** The sources that a report is about. */
export function sourceNamesOf(report: Report): string[] {
  return report.command === 'audit' ? [report.new] : [report.old, report.new];
}
