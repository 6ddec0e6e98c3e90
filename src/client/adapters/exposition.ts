import { isUtf8 } from 'node:buffer';
import type { Format } from '../../formats/format.js';
import { readText, type LocatedFault } from '../../formats/read/index.js';
import { looksLikeProtobuf } from '../../formats/sniff.js';
import { positionText, PrombridgeError } from '../../model/errors.js';
import type { MetricFamily } from '../../model/family.js';
import { DEFAULT_LIMITS, limitReason, type Limits } from '../../model/limits.js';
import { checkOptionNames } from '../../model/options.js';
import { ADAPTER_NAMES, type CollectContext, type Collector, type CollectorOptions } from '../registry/collector.js';
import { withInput, type AdapterInput } from './input.js';

export interface ExpositionOptions extends CollectorOptions {
  /** Default: detected from the content. */
  readonly format?: Format;
  readonly limits?: Partial<Pick<Limits, 'maxPageBytes' | 'maxLineLength' | 'maxLabels'>>;
}

/**
 * A collector for an exposition that another client wrote, as text or bytes in any of the three formats. An invalid
 * line fails the scrape with its position. Protobuf is always read asynchronously.
 *
 * @example
 * registry.register(fromExposition(() => readFile('/var/lib/backup.prom')));
 */
export function fromExposition(
  exposition: AdapterInput<string | Uint8Array | ArrayBuffer>,
  options: ExpositionOptions = {},
): Collector {
  checkOptionNames('fromExposition()', options, ['name', 'naming', 'format', 'limits']);
  const { name = ADAPTER_NAMES.exposition, naming, format } = options;
  const reading = { file: name, limits: { ...DEFAULT_LIMITS, ...options.limits } };

  const read = (value: unknown, context: CollectContext): MetricFamily[] | Promise<MetricFamily[]> => {
    const content = typeof value === 'string' ? value : bytesOf(value, reading.limits);
    const code = 'PROMBRIDGE_DUPLICATE_SERIES';
    if (format === 'protobuf' || (!format && typeof content !== 'string' && looksLikeProtobuf(content))) {
      if (typeof content === 'string') throw unreadable('a protobuf exposition must be bytes, not a string.');
      const onDuplicate = (message: string, metric: string): void => context.report({ code, message, metric });
      return import('../../formats/protobuf/read.js').then(({ readProtobuf }) =>
        readProtobuf(content, { ...reading, onDuplicate }),
      );
    }
    const onIssue = ({ id, message, position, metric }: LocatedFault): void => {
      if (id === 'duplicate-series') context.report({ code, metric, message: `${positionText(position)}: ${message}` });
    };
    if (typeof content !== 'string' && !isUtf8(content))
      throw unreadable('the exposition is not UTF-8. Is it still compressed?');
    return readText(content.toString(), { ...reading, format, onIssue });
  };

  return { name, naming, collect: (context) => withInput(exposition, context, (value) => read(value, context)) };
}

function bytesOf(value: unknown, limits: Limits): Buffer {
  const isBuffer = Object.prototype.toString.call(value) === '[object ArrayBuffer]';
  const view = isBuffer ? new Uint8Array(value as ArrayBuffer) : value;
  if (!ArrayBuffer.isView(view)) {
    throw unreadable('the exposition must be a string or bytes. For MetricFamily objects, use fromFamilies.');
  }
  if (view.byteLength > limits.maxPageBytes) {
    throw new PrombridgeError('PROMBRIDGE_LIMIT', limitReason('the size of the exposition', 'maxPageBytes', limits));
  }
  return Buffer.from(view.buffer, view.byteOffset, view.byteLength);
}

function unreadable(reason: string): PrombridgeError {
  return new PrombridgeError('PROMBRIDGE_UNREADABLE', reason);
}
