import { isUtf8 } from 'node:buffer';
import { BufferReader } from 'protobufjs/minimal.js';
import { PrombridgeError, ReadError, reasonOf } from '../../model/errors.js';
import type { MetricFamily } from '../../model/family.js';
import { DEFAULT_LIMITS, limitReason, type Limits } from '../../model/limits.js';
import { canonicalBoundText } from '../../model/numbers.js';
import { familyReader, type ObjectOptions } from '../objects/read-families.js';
import { io } from './generated/metrics.js';

export interface ProtobufOptions extends Pick<ObjectOptions, 'onDuplicate'> {
  /** The file name to show in positions. */
  readonly file: string;
  readonly limits?: Limits;
}

/** Prometheus fails a scrape on a string that is not UTF-8, but protobufjs would silently repair it. */
class StrictReader extends BufferReader {
  override string(): string {
    const start = this.pos;
    const text = super.string();
    if (text.includes('\uFFFD')) {
      this.pos = start;
      if (!isUtf8(this.bytes())) throw new Error('a string is not UTF-8');
    }
    return text;
  }
}

/**
 * Reads length-delimited families. Bounds are spelled as Prometheus stores them from this format.
 *
 * @throws ReadError on line 1, with the first byte of the family at fault as the column.
 */
export function readProtobuf(bytes: Uint8Array, options: ProtobufOptions): MetricFamily[] {
  const { file, limits = DEFAULT_LIMITS, onDuplicate } = options;
  if (bytes.length > limits.maxPageBytes) {
    const reason = limitReason('the size of the exposition', 'maxPageBytes', limits);
    throw new ReadError({ file, line: 1, column: 1 }, reason, 'PROMBRIDGE_LIMIT');
  }
  const reader = new StrictReader(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length));
  const read = familyReader({ limits, onDuplicate, spell: canonicalBoundText });
  const families: MetricFamily[] = [];
  for (let index = 0; reader.pos < reader.len; index++) {
    const position = { file, line: 1, column: reader.pos + 1 };
    try {
      families.push(...read(io.prometheus.client.MetricFamily.decodeDelimited(reader), index));
    } catch (error) {
      if (error instanceof PrombridgeError) throw new ReadError(position, error.reason, error.code);
      throw new ReadError(
        position,
        `family[${index}] is cut off, or is not length-delimited protobuf: ${reasonOf(error)}`,
      );
    }
  }
  return families;
}
