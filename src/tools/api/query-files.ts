import { closeSync, fstatSync, openSync, readFileSync, readSync, realpathSync } from 'node:fs';
import { relative } from 'node:path';
import { PrombridgeError, ReadError } from '../../model/errors.js';
import type { Limits } from '../../model/limits.js';
import type { Settings } from '../config/settings.js';
import { sourceName } from '../io/addresses.js';
import { isGzip, readBytes } from '../io/bytes.js';
import { detectCharset } from '../io/charset.js';
import { decodeFile, type TextFile } from '../io/decode.js';
import { systemReason, tooLarge } from '../io/faults.js';
import { splitGlob, withSlashes } from '../io/globs.js';
import { expandPath } from '../io/paths.js';
import { isSkippedPath, isSkippedText } from '../queries/text/file-kinds.js';
import { isAddress, localPathOf } from '../sources/spec.js';
import { readGrafana } from '../sources/grafana/read.js';
import { readServerRules } from '../sources/server/rules.js';

/** A file behind `--dashboards` or `--rules`. With neither `content` nor `problem`, it was skipped. */
export interface GivenFile {
  readonly path: string;
  /** It was named directly, so a fault in it stops the run. */
  readonly isNamed: boolean;
  readonly content?: TextFile;
  /** Why it could not be read properly. If it has content all the same, that was decoded as Latin-1. */
  readonly problem?: string;
}

/** The files of each PATH. A file that several lead to is the same object in each. */
export type GivenFiles = ReadonlyMap<string, readonly GivenFile[]>;

const SNIFFED_BYTES = 8000;

/** Reads and decodes the files behind the PATHs. `sources` are left out of folders: they hold metrics, and read none. */
export async function readQueryFiles(settings: Settings, sources: readonly string[] = []): Promise<GivenFiles> {
  const { dashboards, rules, limits, configFile = [] } = settings;
  const leftOut = new Set(
    [sources, configFile]
      .flat()
      .flatMap((source) => localPathOf(source) ?? [])
      .map(identityOf),
  );
  const byIdentity = new Map<string, GivenFile>();
  const byPath = new Map<string, GivenFile[]>();
  const expanded = [...new Set([...dashboards, ...rules])].map((path) => ({
    path,
    files: isAddress(path) ? [] : expandPath(path, settings),
  }));
  const named = new Set(expanded.flatMap(({ path, files }) => (files[0] === path ? identityOf(path) : [])));

  for (const { path, files } of expanded) {
    const found: GivenFile[] = [];
    for (const content of isAddress(path) ? await readRemote(path, settings) : []) {
      if (!byIdentity.has(content.path)) byIdentity.set(content.path, { path: content.path, isNamed: true, content });
      found.push(byIdentity.get(content.path) as GivenFile);
    }
    const { base } = splitGlob(path);
    for (const file of files) {
      const identity = identityOf(file);
      let given = byIdentity.get(identity);
      if (named.has(identity))
        given ??= { path: file, isNamed: true, content: decodeFile(await readBytes(file, limits), file, limits) };
      const isSkipped = leftOut.has(identity) || isSkippedPath(base === '.' ? file : withSlashes(relative(base, file)));
      given ??= { path: file, isNamed: false, ...(!isSkipped && readOptional(file, limits)) };
      byIdentity.set(identity, given);
      found.push(given);
    }
    byPath.set(sourceName(path), found);
  }
  return byPath;
}

async function readRemote(address: string, settings: Settings): Promise<TextFile[]> {
  return /^grafana\+/i.test(address) ? readGrafana(address, settings) : [await readServerRules(address, settings)];
}

function identityOf(path: string): string {
  try {
    return realpathSync.native(path);
  } catch {
    return path;
  }
}

/** Reads a file that was found in a folder. Nothing that is wrong with it stops the run. */
function readOptional(path: string, limits: Limits): Pick<GivenFile, 'content' | 'problem'> {
  let bytes: Buffer | undefined;
  try {
    bytes = readUnlessBinary(path, limits);
  } catch (error) {
    return { problem: error instanceof PrombridgeError ? reasonIn(error, path) : systemReason(error) };
  }
  return bytes ? decodeOptional(bytes, path, limits) : {};
}

export function decodeOptional(bytes: Buffer, path: string, limits: Limits): Pick<GivenFile, 'content' | 'problem'> {
  const unlessSkipped = (content: TextFile, problem?: string): Pick<GivenFile, 'content' | 'problem'> =>
    content.text.includes('\0') || isSkippedText(content.text) ? {} : { content, problem };
  try {
    return unlessSkipped(decodeFile(bytes, path, limits));
  } catch (error) {
    if (!(error instanceof PrombridgeError)) throw error;
    const problem = reasonIn(error, path);
    // Compressed data that is not text is just another binary file.
    if (isGzip(bytes)) return error instanceof ReadError ? {} : { problem };
    return unlessSkipped(
      { path, text: bytes.toString('latin1'), packaging: { charset: { name: 'utf-8', bom: false } } },
      problem,
    );
  }
}

/** Like git, this takes a zero byte near the start as the sign of a binary file. UTF-16 and gzip are the exceptions. */
function readUnlessBinary(path: string, limits: Limits): Buffer | undefined {
  const descriptor = openSync(path, 'r');
  try {
    const buffer = Buffer.allocUnsafe(SNIFFED_BYTES);
    const start = buffer.subarray(0, readSync(descriptor, buffer, 0, SNIFFED_BYTES, 0));
    if (start.includes(0) && !isGzip(start) && detectCharset(start).name === 'utf-8') return undefined;
    if (start.length < Math.min(SNIFFED_BYTES, limits.maxPageBytes)) return start;
    if (fstatSync(descriptor).size > limits.maxPageBytes) throw tooLarge(path, limits);
    return readFileSync(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

/** An error's reason without the file's name, which the report shows beside it. */
export function reasonIn(error: PrombridgeError, path: string): string {
  return error instanceof ReadError
    ? `line ${error.position.line}: ${error.reason}`
    : error.reason.replace(`${path}: `, '');
}
