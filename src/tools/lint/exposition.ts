import { bodyText, encode } from '../../formats/encode.js';
import { readText, type FaultId } from '../../formats/read/index.js';
import { PrombridgeError, quote, ReadError, type Position } from '../../model/errors.js';
import type { MetricFamily } from '../../model/family.js';
import { unreadable } from '../io/faults.js';
import { parseExposition } from '../sources/parse-exposition.js';
import type { RawExposition, SourceOptions } from '../sources/source.js';
import type { LintFindings, LintPolicy } from './finding.js';

/** The first line on which each name occurs. */
export type NamePositions = Map<string, Position>;

const TEXT_ONLY: readonly FaultId[] = ['timestamp', 'metadata', 'family-order'];

/** Adds every fault of an exposition, and of how it was served or saved. Returns the families that could be read. */
export async function lintExposition(
  exposition: RawExposition,
  settings: SourceOptions & LintPolicy,
  findings: LintFindings,
  places: NamePositions,
): Promise<readonly MetricFamily[]> {
  for (const fault of exposition.faults ?? []) findings.add(fault);
  const { name: charset = 'utf-8', bom = false } = exposition.packaging?.charset ?? {};
  if (exposition.format !== 'json' && !exposition.live && (bom || charset !== 'utf-8')) {
    const message =
      charset === 'utf-8' ? 'the exposition starts with a byte-order mark' : 'the file is UTF-16, not UTF-8';
    const position = { file: exposition.name, line: 1, column: 1 };
    findings.add({ id: 'byte-order-mark', effect: 'fails-scrape', message, position }, true);
  }
  const families =
    exposition.format === 'protobuf' || exposition.format === 'json'
      ? await lintMessages(exposition, settings, findings)
      : lintText(exposition, settings, findings, places);
  const saysItIsEmpty = 'text' in exposition && exposition.text.includes('# EOF');
  if (families.length > 0 || findings.hasErrors || saysItIsEmpty) return families;
  throw unreadable(exposition.name, 'this is empty: it holds no metrics.');
}

function lintText(
  exposition: RawExposition & { text: string },
  settings: SourceOptions & LintPolicy,
  findings: LintFindings,
  places: NamePositions,
): MetricFamily[] {
  const { name: file, live } = exposition;
  // Blank lines around a saved exposition replace its HTTP headers, or were added by a shell.
  const trims = !live && (!settings.strict || exposition.contentType !== undefined);
  const start = trims ? Math.max(exposition.text.search(/[^\r\n]/), 0) : 0;
  const skipped = exposition.text.slice(0, start).split('\n').length - 1;
  const inFile = (position: Position): Position => ({ ...position, line: position.line + skipped });
  const text = trims ? exposition.text.slice(start).replace(/(?<=# EOF\r?\n)\s+$/, '') : exposition.text;

  return readText(text, {
    file,
    format: exposition.format === 'text' || exposition.format === 'openmetrics' ? exposition.format : undefined,
    limits: settings.limits,
    recover: true,
    checkSpec: true,
    onName: (name, position) => places.has(name) || places.set(name, inFile(position)),
    onIssue: (fault) => {
      const effect = fault.unreadable ? 'fails-scrape' : fault.effect;
      findings.add({ ...fault, effect, position: inFile(fault.position) }, !live && fault.id === 'carriage-return');
    },
  });
}

/** Protobuf and JSON are either read whole or not at all. Their values are then checked by writing them as text. */
async function lintMessages(
  exposition: RawExposition,
  settings: SourceOptions,
  findings: LintFindings,
): Promise<readonly MetricFamily[]> {
  const { limits } = settings;
  const onDuplicate = (message: string): void => findings.add({ id: 'duplicate-series', effect: 'dropped', message });
  try {
    const families =
      exposition.format === 'protobuf'
        ? (await import('../../formats/protobuf/read.js')).readProtobuf(exposition.bytes, {
            file: exposition.name,
            limits,
            onDuplicate,
          })
        : (await parseExposition(exposition, settings)).families;
    readText(bodyText(await encode(families, 'text', { escaping: 'allow-utf-8' })), {
      file: exposition.name,
      format: 'text',
      limits,
      recover: true,
      checkSpec: true,
      onIssue: (fault) => !TEXT_ONLY.includes(fault.id) && findings.add({ ...fault, position: undefined }),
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
