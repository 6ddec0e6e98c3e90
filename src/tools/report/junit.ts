import { groupBy } from '../../model/grouping.js';
import { positionText } from '../../model/errors.js';
import { appendicesOf, entryLine } from './appendices.js';
import { asShown } from './dead-wording.js';
import { markup, type Markup } from './markup.js';
import { isShownAsDead } from './outline.js';
import { printable } from './printable.js';
import { detailLines } from './query-lines.js';
import type { Report, ReportedChange, ReportedQuery, GateResult } from './report.js';
import { filesLine, totalsOf } from './totals.js';
import { acceptanceOf, changeLines, ownerOf } from './wording.js';

interface TestCase extends Omit<GateResult, 'subject'> {
  readonly suite: string;
  readonly name: string;
  readonly place?: { readonly file: string; readonly line: number };
  readonly type?: string;
  readonly message: string;
  readonly details: readonly string[];
  /** Why the test neither passed nor failed. */
  readonly skipped?: string;
}

/** A test case for each change, and for each query in a suite named after its file. */
export function renderJunit(report: Report): string {
  const found = [
    ...report.changes.map(changeCase),
    ...report.queries.map((query) => queryCase(asShown(query), report)),
  ];
  const notices = report.notices.map(({ id, message }) => ({
    ...passed('configuration', `${id}: ${message}`),
    skipped: message,
  }));
  const appendices = appendicesOf(report).flatMap(({ id, heading, entries }) =>
    entries.map((entry) => ({ ...passed(id, entryLine(entry)), skipped: heading })),
  );
  const files = [filesLine(report.files)].filter(Boolean).map((line) => passed('files', line));
  // CI systems treat a report without any test as an error.
  const cases = [
    ...(found.length > 0 ? found : [passed('changes', totalsOf(report))]),
    ...notices,
    ...appendices,
    ...files,
  ];
  const suites = [...groupBy(cases, ({ suite }) => [suite])].map(
    ([name, members]) =>
      markup`  <testsuite name="${name}" ${counts(members)}>\n${members.map(testCase)}  </testsuite>\n`,
  );
  return markup`<?xml version="1.0" encoding="UTF-8"?>\n<testsuites name="prombridge" ${counts(cases)}>\n${suites}</testsuites>\n`
    .source;
}

function passed(suite: string, name: string): TestCase {
  return { suite, name, fails: false, message: '', details: [] };
}

function changeCase(change: ReportedChange): TestCase {
  const { id, subject, fails, accepted, message } = change;
  const skipped = accepted && acceptanceOf(accepted);
  return {
    suite: 'changes',
    name: `${id} ${subject}`,
    type: id,
    fails,
    skipped,
    message,
    details: changeLines(change),
  };
}

function queryCase(query: ReportedQuery, report: Report): TestCase {
  const { file, line, column, id, fails, accepted, verdict, message } = query;
  const name = `${ownerOf(query)} (${line}:${column})`;
  if (id === undefined) return { ...passed(file, name), place: query };
  const skipped = accepted
    ? acceptanceOf(accepted)
    : (verdict === 'unknown' || isShownAsDead(query)) && !fails
      ? message
      : undefined;
  const details = [positionText(query), ...detailLines(query, report)];
  return { suite: file, name, place: query, type: id, fails, skipped, message, details };
}

function counts(cases: readonly TestCase[]): Markup {
  const failures = cases.filter(({ fails }) => fails).length;
  const skipped = cases.filter((each) => each.skipped !== undefined).length;
  return markup`tests="${cases.length}" failures="${failures}" errors="0" skipped="${skipped}"`;
}

function testCase(each: TestCase): Markup {
  const { suite, name, place } = each;
  const at = place && markup` file="${place.file}" line="${place.line}"`;
  return markup`    <testcase classname="${suite}" name="${printable(name)}"${at}>${outcome(each)}</testcase>\n`;
}

function outcome({ fails, skipped, type, message, details }: TestCase): Markup | false {
  const text = [message, ...details].map(printable).join('\n');
  if (fails) return markup`<failure type="${type}" message="${printable(message)}">${text}</failure>`;
  if (skipped !== undefined) return markup`<skipped message="${printable(skipped)}"/>`;
  return text !== '' && markup`<system-out>${text}</system-out>`;
}
