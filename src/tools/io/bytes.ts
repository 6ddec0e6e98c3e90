import { open } from 'node:fs/promises';
import { gunzipSync } from 'node:zlib';
import { PrombridgeError } from '../../model/errors.js';
import type { Limits } from '../../model/limits.js';
import { systemCode, systemReason, tooLarge, unreadable } from './faults.js';

/** A whole file, or a pipe such as `<(curl …)`, within the size limit. */
export async function readBytes(path: string, limits: Limits): Promise<Buffer> {
  try {
    const handle = await open(path);
    try {
      const stats = await handle.stat();
      if (!stats.isFile()) return await collectBytes(handle.createReadStream({ autoClose: false }), path, limits);
      if (stats.size > limits.maxPageBytes) throw tooLarge(path, limits);
      return await handle.readFile();
    } finally {
      await handle.close();
    }
  } catch (error) {
    throw error instanceof PrombridgeError ? error : unreadable(path, systemReason(error), error);
  }
}

/** Reads a stream to its end, and stops as soon as it passes the size limit. */
export async function collectBytes(stream: AsyncIterable<Uint8Array>, name: string, limits: Limits): Promise<Buffer> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of stream) {
    size += chunk.length;
    if (size > limits.maxPageBytes) throw tooLarge(name, limits);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks, size);
}

export function isGzip(bytes: Uint8Array): boolean {
  return bytes[0] === 0x1f && bytes[1] === 0x8b;
}

export function gunzip(bytes: Uint8Array, name: string, limits: Limits): Buffer {
  try {
    return gunzipSync(bytes, { maxOutputLength: limits.maxPageBytes });
  } catch (error) {
    const code = systemCode(error);
    if (code === 'ERR_BUFFER_TOO_LARGE') throw tooLarge(name, limits, 'its size in bytes after decompression');
    const fault = code === 'Z_BUF_ERROR' ? 'is cut off' : `is damaged (${systemReason(error)})`;
    throw unreadable(name, `the gzip data ${fault}. Download it again.`, error);
  }
}
