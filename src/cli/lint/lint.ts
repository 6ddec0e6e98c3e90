import { bodyText, encode } from '../../formats/encode.js';
import { readText, type IssueId } from '../../formats/read/index.js';
import { PrombridgeError, quote, ReadError, type Position } from '../../model/errors.js';
import type { MetricFamily } from '../../model/family.js';
import { sampleNames } from '../../model/samples.js';
import { unreadable } from '../files/faults.js';
import { settingsOf, type Options, type Settings } from '../settings.js';
import { loadSource } from '../sources/load.js';
import { parsePage } from '../sources/parse-page.js';
import { readRawPage } from '../sources/raw-page.js';
import type { RawPage } from '../sources/source.js';
import { parseSource, sourceName } from '../sources/spec.js';
import { conventionFaults } from './conventions.js';
import { Findings, type LintPolicy, type LintResult } from './finding.js';

const TEXT_ONLY: readonly IssueId[] = ['timestamp', 'metadata', 'family-order'];

/** The first line on which each name occurs. */
type Places = Map<string, Position>;

/**
 * Finds what fails a scrape, what Prometheus drops in silence, and what breaks a specification or a convention, as
 * `prombridge lint` does. It rejects when the source is no page at all.
 */
export async function lint(source: string, options: Options & LintPolicy = {}): Promise<LintResult> {
  const settings = settingsOf(options);
  const spec = parseSource(source);
  const name = sourceName(source);
  const findings = new Findings(options);
  const places: Places = new Map();
  const families =
    spec.kind === 'module' || spec.kind === 'server'
      ? (await loadSource(source, settings)).families
      : await lintPage(
          await readRawPage(spec, name, settings),
          { ...settings, ...options, limits: settings.limits },
          findings,
          places,
        );

  for (const family of families) {
    const names = [family.name.replace(/_(?:total|info)$/, ''), ...sampleNames(family)];
    const position = [family.name, ...names].map((each) => places.get(each)).find(Boolean);
    for (const [id, message] of conventionFaults(family)) findings.add({ id, effect: 'convention', message, position });
  }
  return findings.result(name);
}

async function lintPage(
  page: RawPage,
  settings: Settings,
  findings: Findings,
  places: Places,
): Promise<readonly MetricFamily[]> {
  for (const { message, prometheus } of page.faults ?? []) {
    findings.add({ id: 'response', effect: 'fails-scrape', message, only: prometheus });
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
  page: RawPage & { text: string },
  settings: Settings & LintPolicy,
  findings: Findings,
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
async function lintMessages(page: RawPage, settings: Settings, findings: Findings): Promise<readonly MetricFamily[]> {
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
        : (await parsePage(page, settings)).families;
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
