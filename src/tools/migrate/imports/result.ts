import type { Position } from '../../../model/errors.js';
import type { Change } from '../../diff/change.js';

/**
 * - `cannot-move`: this was left as it is, and a person must change it.
 * - `differs`: this moves, and may behave differently afterwards.
 * - `remains`: this still uses the real prom-client, which is safe.
 */
export type NoteKind = 'cannot-move' | 'differs' | 'remains';

export interface MigrationNote extends Position {
  readonly kind: NoteKind;
  readonly message: string;
}

/** The metrics that the source code declares, before and after the edits. */
export interface MetricsComparison {
  readonly before: number;
  readonly after: number;
  /** How many declarations could not be read in full, and so were not compared in full. */
  readonly unresolved: number;
  readonly changes: readonly Change[];
}

export interface MigrateResult {
  readonly version: 1;
  readonly mode: 'swap' | 'alias';
  /** Nothing needs a person, and the metrics do not change. */
  readonly ok: boolean;
  readonly written: boolean;
  /** Why the edits must not be applied yet. While this is set, `write` writes nothing. */
  readonly refused?: string;
  /** Each changed or new file, with its unified diff. Paths are relative to the current folder. */
  readonly files: readonly { readonly path: string; readonly patch: string }[];
  /** The global registries of prom-client and of the drop-in are joined, because prom-client still has users. */
  readonly joined: boolean;
  readonly notes: readonly MigrationNote[];
  /** What to do after the files are written, such as running the package manager. */
  readonly nextSteps: readonly string[];
  readonly metrics: MetricsComparison;
}

export function noteAt({ file, line, column }: Position, kind: NoteKind, message: string): MigrationNote {
  return { file, line, column, kind, message };
}
