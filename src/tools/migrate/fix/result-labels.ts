/** What became of an old label in one of the metrics that feed an expression. */
export interface LabelMapping {
  readonly name: string;
  readonly respelled: boolean;
  /** For `le`: the bounds are in another unit now, and a new bound is the old one times this. */
  readonly factor?: number;
  /** Why a query that names the label cannot be rewritten. */
  readonly doubt?: string;
}

/** The labels of an expression's result by their old names, as far as a rewrite needs to know them. */
export interface ResultLabels {
  /** No mapping means that the result lacks the label. Several mean that its metrics changed in different ways. */
  readonly known: ReadonlyMap<string, readonly LabelMapping[]>;
  /** It may have any other label too, unchanged. */
  readonly open: boolean;
}

export const NO_RESULT_LABELS: ResultLabels = { known: new Map(), open: false };

/** Another service's metric, which may have any label and has not changed. */
export const FOREIGN: ResultLabels = { known: new Map(), open: true };

export function mappingsOf({ known, open }: ResultLabels, label: string): readonly LabelMapping[] {
  return known.get(label) ?? (open ? [{ name: label, respelled: false }] : []);
}

/** The old labels that were renamed or respelled. */
export function changedLabels({ known }: ResultLabels): string[] {
  return [...known]
    .filter(([label, mappings]) => label !== '__name__' && mappings.some((to) => to.name !== label || to.respelled))
    .map(([label]) => label);
}

export function isRespelled(scope: ResultLabels, label: string): boolean {
  return mappingsOf(scope, label).some(({ respelled }) => respelled);
}

export function hasRescaledBuckets(scope: ResultLabels): boolean {
  return mappingsOf(scope, 'le').some(({ factor }) => factor !== undefined);
}

export function union(scopes: readonly ResultLabels[]): ResultLabels {
  const [first] = scopes;
  if (first && scopes.length === 1) return first;
  const labels = new Set(scopes.flatMap(({ known }) => [...known.keys()]));
  const distinct = (label: string): LabelMapping[] => {
    const all = scopes.flatMap((scope) => mappingsOf(scope, label));
    return [...new Map(all.map((mapping) => [JSON.stringify(mapping), mapping])).values()];
  };
  return {
    known: new Map([...labels].map((label) => [label, distinct(label)])),
    open: scopes.some(({ open }) => open),
  };
}

export function onlyLabels(scope: ResultLabels, labels: readonly string[]): ResultLabels {
  return { known: new Map(labels.map((label) => [label, mappingsOf(scope, label)])), open: false };
}

export function exceptLabels(scope: ResultLabels, labels: readonly string[]): ResultLabels {
  return labels.reduce((result, label) => withMappings(result, label, []), scope);
}

/** Adds a label that the query or the rule sets itself, under the name that it will have. */
export function withLabel(scope: ResultLabels, label: string, name = label): ResultLabels {
  return withMappings(scope, label, [{ name, respelled: false }]);
}

export function withMappings(scope: ResultLabels, label: string, mappings: readonly LabelMapping[]): ResultLabels {
  return { known: new Map(scope.known).set(label, mappings), open: scope.open };
}

export function newNames(scope: ResultLabels, label: string): string[] {
  return [...new Set(mappingsOf(scope, label).map(({ name }) => name))];
}

/** Why there is no single new name to write for a label, or `undefined` if there is one. */
export function doubtAbout(scope: ResultLabels, label: string): string | undefined {
  const [one, other] = newNames(scope, label);
  if (other === undefined) return mappingsOf(scope, label).find(({ doubt }) => doubt)?.doubt;
  return `Its label ${label} is ${one ?? ''} in one of the metrics that it reads and ${other} in another.`;
}
