import type { Position } from '../../model/errors.js';
import type { MetricFamily } from '../../model/family.js';
import type { Labels } from '../../model/labels.js';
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

/** A rename from the configuration. `metric`, `label`, `value` and `where` use the old names. */
export type DeclaredRename = DeclaredMetricRename | DeclaredLabelRename;

export interface DeclaredMetricRename {
  readonly metric: string;
  readonly to: string;
  /** The metric is now the series of `to` that have these label values. */
  readonly labels?: Labels;
  /** Only the series that had these label values moved to `to`. */
  readonly where?: Labels;
  /** A new value is the old value times this. It is needed only when the two names do not give both units. */
  readonly factor?: number;
  readonly label?: undefined;
  readonly value?: undefined;
}

/** The rename of a label, or of one of its values. Without `metric` it applies to every metric. */
export interface DeclaredLabelRename {
  readonly metric?: string;
  readonly label: string;
  readonly value?: string;
  readonly to: string;
}

export interface DiffOptions {
  /** Default: both `2` and `3`. */
  readonly prometheus?: PrometheusVersion;
  readonly renames?: readonly DeclaredRename[];
  /** Compares sample values too. `tolerance` is relative, 0.01 for 1%, and 0 by default. */
  readonly values?: { readonly tolerance?: number };
}
