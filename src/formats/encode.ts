import { PrombridgeError, quote } from '../model/errors.js';
import type { MetricFamily } from '../model/family.js';
import { invalidOption } from '../model/options.js';
import { runBlocking, runInSlices, type Steps } from '../model/steps.js';
import { escapeFamilies } from './escaping.js';
import { CONTENT_TYPES, type Encoded, type EncodeOptions, ESCAPINGS, type Format } from './format.js';
import type * as Protobuf from './protobuf/write.js';
import { writeExposition } from './write/exposition.js';

/** Loaded on first use. */
let protobuf: typeof Protobuf | undefined;

export interface WriteOptions extends EncodeOptions {
  /** The memory of an earlier text or OpenMetrics body that nobody uses any more. It may be overwritten. */
  readonly spare?: ArrayBufferLike;
}

/** Writes families, in the order given, without holding up the event loop. */
export async function encode(
  families: readonly MetricFamily[],
  format: Format,
  options?: WriteOptions,
): Promise<Encoded> {
  if (format === 'protobuf') protobuf ??= await import('./protobuf/write.js');
  return runInSlices(encodeSteps(families, format, options));
}

export function encodeBlocking(families: readonly MetricFamily[], format: Format, options?: EncodeOptions): Encoded {
  return runBlocking(encodeSteps(families, format, options));
}

export function bodyText({ body }: Encoded): string {
  return Buffer.from(body.buffer, body.byteOffset, body.byteLength).toString();
}

function* encodeSteps(families: readonly MetricFamily[], format: Format, options: WriteOptions = {}): Steps<Encoded> {
  if (!Object.hasOwn(CONTENT_TYPES, format)) {
    const known = Object.keys(CONTENT_TYPES).join(', ');
    throw new PrombridgeError(
      'PROMBRIDGE_INVALID_OPTION',
      `there is no format ${quote(format)}. Use one of: ${known}.`,
    );
  }
  const { escaping = 'underscores' } = options;
  if (!ESCAPINGS.includes(escaping))
    throw invalidOption('encode()', 'escaping', `one of ${ESCAPINGS.join(', ')}`, escaping);
  const escaped = yield* escapeFamilies(families, escaping);
  const contentType = CONTENT_TYPES[format];
  if (format !== 'protobuf') return { body: yield* writeExposition(escaped, format, options.spare), contentType };
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- a blocking caller cannot wait for `import()`
  protobuf ??= require('./protobuf/write.js') as typeof Protobuf;
  return { body: yield* protobuf.writeProtobuf(escaped), contentType };
}
