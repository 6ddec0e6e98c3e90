import { bodyText, encode } from '../../formats/encode.js';
import { readText, type IssueId } from '../../formats/read/index.js';
import { PrombridgeError, quote, ReadError, type Position } from '../../model/errors.js';
import type { MetricFamily } from '../../model/family.js';
import { unreadable } from '../io/faults.js';
import { parseExposition } from '../sources/parse-exposition.js';
import type { RawExposition, SourceOptions } from '../sources/source.js';
import type { LintFindings, LintPolicy } from './finding.js';

/** The first line on which each name occurs. */
export type Places = Map<string, Position>;

const TEXT_ONLY: readonly IssueId[] = ['timestamp', 'metadata', 'family-order'];

/** Notes all that is wrong with a page and with how it was served or saved, and gives what could be read. */
export async function lintExposition(
  page: RawExposition,
  settings: SourceOptions & LintPolicy,
  findings: LintFindings,
  places: Places,
): Promise<readonly MetricFamily[]> {
  for (const { message, prometheus } of page.faults ?? []) {
    findings.add({ id: 'response', effect: 'fails-scrape', message, only: prometheus });
  }
  const { name: charset = 'utf-8', bom = false } = page.packaging?.charset ?? {};
  if (page.format !== 'json' && !page.live && (bom || charset !== 'utf-8')) {
    const message = charset === 'utf-8' ? 'the page starts with a byte-order mark' : 'the page is UTF-16, not UTF-8';
    const position = { file: page.name, line: 1, column: 1 };
    findings.add({ id: 'byte-order-mark', effect: 'fails-scrape', message, position, fromSaving: true });
  }
  const families =
    page.format === 'protobuf' || page.format === 'json'
      ? await lintMessages(page, settings, findings)
      : lintText(page, settings, findings, places);
  const saysItIsEmpty = 'text' in page && page.text.includes('# EOF');
  if (families.length > 0 || findings.hasErrors || saysItIsEmpty) return families;
  throw unreadable(page.name, 'this is empty: it holds no metrics.');
}

function lintText(
  page: RawExposition & { text: string },
  settings: SourceOptions & LintPolicy,
  findings: LintFindings,
  places: Places,
): MetricFamily[] {
  const { name: file, live } = page;
  // Blank lines around a saved page stand for its HTTP head, or come from a shell.
  const trims = !live && (!settings.strict || page.contentType !== undefined);
  const start = trims ? Math.max(page.text.search(/[^\r\n]/), 0) : 0;
  const skipped = page.text.slice(0, start).split('\n').length - 1;
  const inFile = (position: Position): Position => ({ ...position, line: position.line + skipped });
  const text = trims ? page.text.slice(start).replace(/(?<=# EOF\r?\n)\s+$/, '') : page.text;

  return readText(text, {
    file,
    format: page.format === 'text' || page.format === 'openmetrics' ? page.format : undefined,
    limits: settings.limits,
    recover: true,
    checkSpec: true,
    onName: (name, position) => places.has(name) || places.set(name, inFile(position)),
    onIssue: (issue) => {
      const effect = issue.unreadable ? 'fails-scrape' : issue.effect;
      findings.add({
        ...issue,
        effect,
        position: inFile(issue.position),
        fromSaving: !live && issue.id === 'carriage-return',
      });
    },
  });
}

/** Protobuf and JSON have no syntax to get half wrong: they are read or not, and then their values are checked. */
async function lintMessages(
  page: RawExposition,
  settings: SourceOptions,
  findings: LintFindings,
): Promise<readonly MetricFamily[]> {
  const { limits } = settings;
  const onDuplicate = (message: string): void => findings.add({ id: 'duplicate-series', effect: 'dropped', message });
  try {
    const families =
      page.format === 'protobuf'
        ? (await import('../../formats/protobuf/read.js')).readProtobuf(page.bytes, {
            file: page.name,
            limits,
            onDuplicate,
          })
        : (await parseExposition(page, settings)).families;
    readText(bodyText(await encode(families, 'text', { escaping: 'allow-utf-8' })), {
      file: page.name,
      format: 'text',
      limits,
      recover: true,
      checkSpec: true,
      onIssue: (issue) => !TEXT_ONLY.includes(issue.id) && findings.add({ ...issue, position: undefined }),
    });
    for (const { name } of families.filter(hasTooFewObservations)) {
      const message = `the native histogram ${quote(name)} counts fewer observations than its buckets hold`;
      findings.add({ id: 'buckets', effect: 'fails-scrape', message });
    }
    return families;
  } catch (error) {
    if (!(error instanceof PrombridgeError) || error.code === 'PROMBRIDGE_LIMIT') throw error;
    const position = error instanceof ReadError ? error.position : undefined;
    findings.add({ id: 'syntax', effect: 'fails-scrape', message: error.reason.replace(/\.$/, ''), position });
    return [];
  }
}

function hasTooFewObservations(family: MetricFamily): boolean {
  if (family.type !== 'histogram' && family.type !== 'gaugehistogram') return false;
  return family.points.some(({ native, count = 0 }) => {
    const held =
      native && [...native.positive, ...native.negative].reduce((sum, bucket) => sum + bucket.count, native.zeroCount);
    return held !== undefined && Number.isInteger(held) && held > count;
  });
}
