import type { MetricType } from '../../../model/family.js';
import type { Exposition, UnresolvedDeclaration } from '../../diff/exposition.js';

/** The metrics that source code declares. */
export interface CodeExposition extends Exposition {
  readonly declarations: NonNullable<Exposition['declarations']>;
  readonly unresolved: readonly UnresolvedDeclaration[];
  /** For each family's name, and for each unresolved declaration. */
  readonly traits: ReadonlyMap<string | UnresolvedDeclaration, DeclarationTraits>;
}

/** What a declaration can be recognized by when its name is not known. */
export interface DeclarationTraits {
  readonly type?: MetricType;
  readonly help?: string;
  /** The files of the code that makes the metric. */
  readonly files: readonly string[];
  /** It is one of the default metrics. */
  readonly isDefault?: boolean;
  /** It stands for whatever a file that does not parse declares. */
  readonly isWholeFile?: boolean;
  /** It is in no registry, so it cannot stand for a metric that is served. */
  readonly isUnregistered?: boolean;
}
