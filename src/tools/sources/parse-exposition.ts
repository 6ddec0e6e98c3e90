import { readText, textFormatOf, type ExpositionFault, type TextFormat } from '../../formats/read/index.js';
import { PrombridgeError, ReadError, reasonOf } from '../../model/errors.js';
import type { MetricFamily } from '../../model/family.js';
import type { Limits } from '../../model/limits.js';
import { unreadable } from '../io/faults.js';
import { restoreSnapshot } from '../snapshot/format.js';
import type { RawExposition, Source } from './source.js';

export interface ParseOptions {
  readonly limits: Limits;
  /** Lists all faults of a live response in `Source.faults`. Otherwise a line that cannot be parsed throws. */
  readonly listFaults?: boolean;
}

const MAX_FAULTS = 100;

export async function parseExposition(exposition: RawExposition, options: ParseOptions): Promise<Source> {
  const { name, live } = exposition;
  const faults = [...(exposition.faults ?? [])];
  const found = { name, ...(live && { faults }) };
  if (exposition.format === 'json')
    return { ...found, families: await readJson(exposition.text, name, options.limits) };
  if (exposition.format === 'protobuf') {
    const { readProtobuf } = await import('../../formats/protobuf/read.js');
    try {
      return {
        ...found,
        format: 'protobuf',
        families: readProtobuf(exposition.bytes, { file: name, limits: options.limits }),
      };
    } catch (error) {
      if (!live || !options.listFaults || !(error instanceof ReadError) || error.code === 'PROMBRIDGE_LIMIT')
        throw error;
      return { name, families: [], faults: [{ id: 'syntax', effect: 'fails-scrape', message: error.reason }] };
    }
  }
  const format: TextFormat = exposition.format ?? textFormatOf(exposition.text);
  const families = readText(exposition.text, {
    file: name,
    format: exposition.format,
    limits: options.limits,
    ...(live && { recover: options.listFaults, onIssue: (fault) => keepIfFatal(fault, faults) }),
  });
  return { ...found, ...restoreSnapshot(exposition.text, { families, format }, name) };
}

function keepIfFatal(fault: ExpositionFault, faults: ExpositionFault[]): void {
  if (fault.effect !== 'fails-scrape') return;
  // The limit is per version, so that many faults for one version cannot hide a fault for all.
  if (faults.filter(({ only }) => only === fault.only).length < MAX_FAULTS) faults.push(fault);
}

async function readJson(text: string, name: string, limits: Limits): Promise<MetricFamily[]> {
  const { readFamilies } = await import('../../formats/objects/read-families.js');
  try {
    return readFamilies(JSON.parse(text), { limits });
  } catch (cause) {
    if (cause instanceof PrombridgeError && cause.code === 'PROMBRIDGE_LIMIT') {
      throw new PrombridgeError(cause.code, `${name}: ${cause.reason}`, { cause });
    }
    const what = cause instanceof SyntaxError ? 'this is not valid JSON' : 'this JSON does not hold metric families';
    throw unreadable(name, `${what}: ${reasonOf(cause)}`, cause);
  }
}
