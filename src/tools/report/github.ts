import { FINDINGS, type Severity } from '../diff/findings.js';
import { type Position } from '../../model/errors.js';
import { appendicesOf, entryLine } from './appendices.js';
import { asShown } from './dead-wording.js';
import { fold } from './folding.js';
import { byQueryHarm } from './outline.js';
import { printable } from './printable.js';
import { detailLines } from './query-lines.js';
import type { Report, ReportedQuery, GateResult } from './report.js';
import { searchedQueries } from './report-input.js';
import { pathInRepository } from './repository-path.js';
import { filesLine, totalsOf } from './totals.js';
import { changeLines, effectText, ownerOf, titleOf } from './wording.js';

type Level = 'error' | 'warning' | 'notice';

const MOST_ENTRIES = 50;

/**
 * Workflow commands that GitHub Actions shows as annotations. GitHub keeps only the first ten of each level, so the
 * most harmful come first.
 */
export function renderGithub(report: Report): string {
  const { changes, queries, notices } = report;
  const hasQueries = searchedQueries(report, queries);
  const ownFindings = changes.filter(
    ({ id, fails, accepted, severity }) =>
      fails || FINDINGS[id].fatal || (!hasQueries && !accepted && severity !== 'info'),
  );
  const lines = [
    ...ownFindings.map((change) =>
      command(
        levelOf(change),
        {
          ...(change.declaration?.side === 'new' && locationOf(change.declaration)),
          title: `${change.id}: ${titleOf(change)}`,
        },
        [change.message, ...changeLines(change)],
      ),
    ),
    ...queries
      .filter((query) => query.id !== undefined && !query.accepted && (query.fails || !query.incidental))
      .sort(byQueryHarm)
      .map((query) => annotation(asShown(query), report)),
    ...notices.map(({ id, message }) => command('warning', { title: id }, [message])),
    ...appendicesOf(report).map(({ id, heading, entries }) => {
      const [shown, folded] = fold(entries, MOST_ENTRIES);
      const body = [...shown.map(entryLine), ...(folded.length > 0 ? [`… and ${folded.length} more`] : [])];
      return command(id === 'unread' ? 'notice' : 'warning', { title: heading }, body);
    }),
    filesLine(report.files),
    totalsOf(report),
  ];
  return `${lines.filter(Boolean).join('\n')}\n`;
}

function annotation(query: ReportedQuery, report: Report): string {
  const title = `${ownerOf(query)} ${effectText(query)}`.trim();
  const body = [query.message, ...detailLines(query, report)];
  return command(levelOf(query), { ...locationOf(query), title }, body);
}

function locationOf({ file, line, column }: Position): Record<string, string> {
  return { file: pathInRepository(file), line: String(line), col: String(column) };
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
