import type { Position } from '../../model/errors.js';
import type { Limits } from '../../model/limits.js';
import type { Format } from '../format.js';

export type TextFormat = Exclude<Format, 'protobuf'>;

/** What Prometheus makes of a fault: it loses the whole scrape, drops something in silence, or does not mind. */
export type IssueEffect = 'fails-scrape' | 'dropped' | 'breaks-spec';

export type IssueId =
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
  | 'buckets';

/** Something wrong with a page. */
export interface ExpositionFault {
  readonly id: IssueId;
  readonly effect: IssueEffect;
  readonly message: string;
  readonly position: Position;
  /** The name of the series that is given again. */
  readonly metric?: string;
  /** Set when only this major version of Prometheus minds. */
  readonly only?: 2 | 3;
  /** Set when the page's meaning is in doubt, so that reading ends here unless `recover` is on. */
  readonly unreadable?: true;
}

/** A fault at a known line and column. */
export type LocatedFault = ExpositionFault & { readonly position: Position };

export interface ReadOptions {
  /** What positions call the page. */
  readonly file: string;
  /** Default: OpenMetrics if the page has a `# EOF` line. Give it wherever a Content-Type tells. */
  readonly format?: TextFormat;
  readonly limits?: Limits;
  /** Hears of every issue, an unreadable one included. A fault that marks every line, such as CRLF, comes once. */
  readonly onIssue?: (issue: ExpositionFault) => void;
  /** Hears of the name on each metadata line, and on each sample line that changes it. */
  readonly onName?: (name: string, position: Position) => void;
  /** Skips an unreadable line instead of throwing, so that `onIssue` hears of all. A limit still throws. */
  readonly recover?: boolean;
  /** Also runs the slower checks that only the format's specification asks for. */
  readonly checkSpec?: boolean;
}
