import type * as Zlib from 'node:zlib';

/** An exposition is so repetitive that higher levels save little, and take several times as long. */
const OPTIONS = { level: 1, chunkSize: 2 ** 17 };

// eslint-disable-next-line @typescript-eslint/no-require-imports -- on first use, to keep importing the library light
const zlib = (): typeof Zlib => require('node:zlib') as typeof Zlib;

/** Compresses in Node's thread pool. */
export function gzip(bytes: Uint8Array): Promise<Uint8Array> {
  return new Promise((resolve, reject) => {
    zlib().gzip(bytes, OPTIONS, (error, compressed) => (error ? reject(error) : resolve(compressed)));
  });
}

export function gzipBlocking(bytes: Uint8Array): Uint8Array {
  return zlib().gzipSync(bytes, OPTIONS);
}
