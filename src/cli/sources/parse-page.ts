import { readText, textFormatOf, type PageIssue } from '../../formats/read/index.js';
import type { Limits } from '../../model/limits.js';
import { unreadable } from '../files/faults.js';
import type { RawPage, ScrapeFault, Source } from './source.js';

export interface ParseOptions {
  readonly limits: Limits;
  /** Reads past the faults of a live page and lists them in `faults`, where otherwise the worst would throw. */
  readonly listFaults?: boolean;
}

const MOST_FAULTS = 100;

export async function parsePage(page: RawPage, { limits, listFaults = false }: ParseOptions): Promise<Source> {
  const { name } = page;
  await Promise.resolve();
  if (page.format === 'protobuf' || page.format === 'json') throw unreadable(name, `${page.format} cannot be read yet`);
  const faults: ScrapeFault[] = [];
  const onIssue = ({ effect, message, position, only }: PageIssue): void => {
    if (effect !== 'fails-scrape' || faults.length >= MOST_FAULTS) return;
    faults.push({ message: `line ${position.line}, column ${position.column}: ${message}`, prometheus: only });
  };
  const format = page.format ?? textFormatOf(page.text);
  const lenient = page.live && listFaults && { onIssue, recover: true };
  const families = readText(page.text, { file: name, format: page.format, limits, ...lenient });
  return { name, families, format, faults };
}
