import type { Position } from '../../model/errors.js';
import type { MetricFamily } from '../../model/family.js';
import type { PrometheusVersion } from './change.js';

/** One side of a comparison. */
export interface Exposition {
  readonly families: readonly MetricFamily[];
  /**
   * The format that Prometheus would scrape; `text` if absent. Over `protobuf` it respells bounds, stores no
   * `_created` series, and stores a native histogram in place of the classic series.
   */
  readonly format?: 'text' | 'openmetrics' | 'protobuf';
  /** The sample values mean nothing, as in a snapshot or a server's list of series. */
  readonly valueless?: boolean;
  /** Where each family is declared, by name. Only source code has it. */
  readonly declarations?: ReadonlyMap<string, Position>;
  /** The declarations in source code that could not be worked out in full. */
  readonly unresolved?: readonly UnresolvedDeclaration[];
}

export interface UnresolvedDeclaration extends Position {
  readonly reason: string;
  /** As much of the name as is known, with `*` for each unknown part. */
  readonly name: string;
}

/**
 * A rename that the user vouches for, in old names: of a metric, of a label, or of one value of a label. The last
 * two hold for every metric unless they name one.
 */
export type DeclaredRename =
  | { readonly metric: string; readonly label?: undefined; readonly value?: undefined; readonly to: string }
  | { readonly metric?: string; readonly label: string; readonly value?: string; readonly to: string };

export interface DiffOptions {
  /** Default: both `2` and `3`. */
  readonly prometheus?: PrometheusVersion;
  readonly renames?: readonly DeclaredRename[];
  /** Compares sample values too. `tolerance` is relative, 0.01 for 1%, and 0 by default. */
  readonly values?: { readonly tolerance?: number };
}
