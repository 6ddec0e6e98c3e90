import type { Position } from '../../model/errors.js';
import type { Limits } from '../../model/limits.js';
import type { Format } from '../format.js';

export type TextFormat = Exclude<Format, 'protobuf'>;

/**
 * What Prometheus does about a fault: it loses the whole scrape, or silently drops something. It ignores a fault that
 * only violates the format's specification or a naming convention.
 */
export type FaultEffect = 'fails-scrape' | 'dropped' | 'breaks-spec' | 'convention';

/** docs/lint.md explains each. */
export type FaultId =
  | 'syntax'
  | 'byte-order-mark'
  | 'carriage-return'
  | 'quoted-name'
  | 'cut-off'
  | 'metadata'
  | 'duplicate-label'
  | 'duplicate-series'
  | 'timestamp'
  | 'timestamp-unit'
  | 'exemplar'
  | 'family-order'
  | 'name-clash'
  | 'value'
  | 'buckets'
  | 'response'
  | 'no-type'
  | 'no-help'
  | 'suffix'
  | 'name-style'
  | 'base-unit'
  | 'label-name';

/** Something that is wrong with an exposition, or with how it was served. */
export interface ExpositionFault {
  readonly id: FaultId;
  readonly effect: FaultEffect;
  readonly message: string;
  /** Absent where the source has no lines. */
  readonly position?: Position;
  /** The name of the series that is given again. */
  readonly metric?: string;
  /** Set when only this major version of Prometheus is affected. */
  readonly only?: 2 | 3;
  /** Set when the meaning of the line is unclear. Reading then stops here, unless `recover` is on. */
  readonly unreadable?: true;
}

/** A fault at a known line and column. */
export type LocatedFault = ExpositionFault & { readonly position: Position };

export interface ReadOptions {
  /** The file name to use in positions. */
  readonly file: string;
  /** Default: OpenMetrics if there is a `# EOF` line. Set it whenever the Content-Type is known. */
  readonly format?: TextFormat;
  readonly limits?: Limits;
  /** Called for every fault, also an unreadable line. A fault on every line, such as CRLF, is reported once. */
  readonly onIssue?: (fault: LocatedFault) => void;
  /** Called with the name on each metadata line, and on each sample line whose name differs from the last. */
  readonly onName?: (name: string, position: Position) => void;
  /** Skips an unreadable line instead of throwing, so that `onIssue` gets every fault. An exceeded limit still throws. */
  readonly recover?: boolean;
  /** Also runs the slower checks that only the format's specification asks for. */
  readonly checkSpec?: boolean;
}
