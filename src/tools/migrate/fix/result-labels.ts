/** What became of an old label in one of the metrics that feed an expression. */
export interface LabelMapping {
  readonly name: string;
  readonly respelled: boolean;
  /** Why a query that names the label cannot be rewritten. */
  readonly doubt?: string;
}

/** The labels of an expression's result, as far as a rewrite needs to know them. */
export interface ResultLabels {
  /** Empty when the result has no such label. Several mean that its metrics went different ways. */
  fates(label: string): readonly LabelMapping[];
  /** The old labels that may have been renamed or respelled. */
  readonly moved: readonly string[];
}

export const NO_RESULT_LABELS: ResultLabels = { fates: () => [], moved: [] };

/** Another service's metric, which may have any label and has not changed. */
export const FOREIGN: ResultLabels = { fates: (name) => [{ name, respelled: false }], moved: [] };

export function union(scopes: readonly ResultLabels[]): ResultLabels {
  const moved = [...new Set(scopes.flatMap((scope) => scope.moved))];
  const fates = (label: string): LabelMapping[] => {
    const all = scopes.flatMap((scope) => scope.fates(label));
    return [...new Map(all.map((fate) => [JSON.stringify(fate), fate])).values()];
  };
  return { fates, moved };
}

export function restricted(scope: ResultLabels, keeps: (label: string) => boolean): ResultLabels {
  return { fates: (label) => (keeps(label) ? scope.fates(label) : []), moved: scope.moved.filter(keeps) };
}

/** The scope with a label that the query or the rule sets itself, under the name that it will have. */
export function withLabel(scope: ResultLabels, label: string, name: string): ResultLabels {
  return {
    fates: (each) => (each === label ? [{ name, respelled: false }] : scope.fates(each)),
    moved: name === label ? scope.moved : [...scope.moved, label],
  };
}

export function newNames(scope: ResultLabels, label: string): string[] {
  return [...new Set(scope.fates(label).map(({ name }) => name))];
}

/** Why there is no one name to write for a label, if there is none. */
export function doubtAbout(scope: ResultLabels, label: string): string | undefined {
  const [one, other] = newNames(scope, label);
  if (other === undefined) return scope.fates(label).find(({ doubt }) => doubt)?.doubt;
  return `Its label ${label} is ${one ?? ''} in one of the metrics that it reads and ${other} in another.`;
}
