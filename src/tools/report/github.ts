import type { Severity } from '../diff/findings.js';
import { excerptLines } from './excerpt.js';
import { byQueryHarm } from './outline.js';
import { printable } from './printable.js';
import type { Report, ReportedQuery, GateResult } from './report.js';
import { asidesOf, causeLines, effectText, ownerOf, remedyLines, titleOf, totalsOf } from './wording.js';

type Level = 'error' | 'warning' | 'notice';

/**
 * Workflow commands that GitHub Actions shows as annotations. GitHub keeps only the first ten of each level, so the
 * most harmful come first.
 */
export function renderGithub(report: Report): string {
  const { changes, queries, notices } = report;
  const ownFindings = changes.filter(
    ({ id, fails, accepted, severity }) =>
      fails || id === 'scrape-fails' || (queries.length === 0 && !accepted && severity !== 'info'),
  );
  const lines = [
    ...ownFindings.map((change) =>
      command(levelOf(change), { title: `${change.id}: ${titleOf(change)}` }, [change.message, ...remedyLines(change)]),
    ),
    ...queries
      .filter(({ id, accepted }) => id !== undefined && !accepted)
      .sort(byQueryHarm)
      .map((query) => annotation(query, report)),
    ...notices.map(({ id, message }) => command('warning', { title: id }, [message])),
    totalsOf(report),
  ];
  return `${lines.join('\n')}\n`;
}

function annotation(query: ReportedQuery, report: Report): string {
  const { file, line, column, message } = query;
  const title = `${ownerOf(query)} ${effectText(query)}`.trim();
  const body = [message, ...excerptLines(query), ...asidesOf(query, report), ...causeLines(query, report)];
  return command(levelOf(query), { file, line: String(line), col: String(column), title }, body);
}

function levelOf({ fails, severity }: GateResult & { readonly severity?: Severity }): Level {
  return fails ? 'error' : severity === 'info' ? 'notice' : 'warning';
}

function command(level: Level, properties: Readonly<Record<string, string>>, body: readonly string[]): string {
  const list = Object.entries(properties).map(
    ([name, value]) => `${name}=${escape(value).replace(/[:,]/g, encodeURIComponent)}`,
  );
  return `::${level} ${list.join(',')}::${body.map(escape).join('%0A')}`;
}

function escape(text: string): string {
  return printable(text).replaceAll('%', '%25');
}
