import { readText, textFormatOf, type ExpositionFault, type TextFormat } from '../../formats/read/index.js';
import { PrombridgeError, ReadError, reasonOf } from '../../model/errors.js';
import type { MetricFamily } from '../../model/family.js';
import type { Limits } from '../../model/limits.js';
import { unreadable } from '../io/faults.js';
import { restoreSnapshot } from '../snapshot/format.js';
import type { RawExposition, ScrapeFault, Source } from './source.js';

export interface ParseOptions {
  readonly limits: Limits;
  /** Reads on past whatever is wrong with a live page. Otherwise a fault that leaves its meaning in doubt throws. */
  readonly listFaults?: boolean;
}

const MOST_FAULTS = 100;

/** Only a live page comes with `faults`. */
export async function parseExposition(page: RawExposition, options: ParseOptions): Promise<Source> {
  const { name, live } = page;
  const faults = [...(page.faults ?? [])];
  const found = { name, ...(live && { faults }) };
  if (page.format === 'json') return { ...found, families: await readJson(page.text, name, options.limits) };
  if (page.format === 'protobuf') {
    const { readProtobuf } = await import('../../formats/protobuf/read.js');
    try {
      return {
        ...found,
        format: 'protobuf',
        families: readProtobuf(page.bytes, { file: name, limits: options.limits }),
      };
    } catch (error) {
      if (!live || !options.listFaults || !(error instanceof ReadError) || error.code === 'PROMBRIDGE_LIMIT')
        throw error;
      return { name, families: [], faults: [{ message: error.reason }] };
    }
  }
  const format: TextFormat = page.format ?? textFormatOf(page.text);
  const families = readText(page.text, {
    file: name,
    format: page.format,
    limits: options.limits,
    ...(live && { recover: options.listFaults, onIssue: (issue) => note(issue, faults) }),
  });
  return { ...found, ...restoreSnapshot(page.text, { families, format }, name) };
}

function note({ effect, message, position, only }: ExpositionFault, faults: ScrapeFault[]): void {
  // The cap is per version, so that a flood of faults for one cannot hide a fault for all.
  if (effect !== 'fails-scrape' || faults.filter(({ prometheus }) => prometheus === only).length >= MOST_FAULTS) return;
  faults.push({ message: `line ${position.line}, column ${position.column}: ${message}`, prometheus: only, only });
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
