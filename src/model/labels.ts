import { isLegacyLabelName } from './names.js';

/**
 * Label names with their values. Any name may occur, `constructor` and `__proto__` too, so read with `labelValue`
 * and write with `setLabel` wherever the name comes from outside.
 */
export type Labels = Readonly<Record<string, string>>;

/** What may be given as a label's value. It is written as `String()` writes it. */
export type LabelValue = string | number | boolean | bigint;

/**
 * Values for the labels `Name`, any of which may be left out. Other names do not compile: the second part keeps that
 * true where `Name` is `never`. A conditional type would too, but generic code could then pass no labels at all.
 */
export type LabelValues<Name extends string> = { readonly [N in Name]?: LabelValue } & {
  readonly [Symbol.iterator]?: never;
};

/** A label's value, or `''` when it is absent: Prometheus does not tell the two apart. */
export function labelValue(labels: Labels, name: string): string {
  return Object.hasOwn(labels, name) ? (labels[name] ?? '') : '';
}

export function setLabel<Value>(labels: Record<string, Value>, name: string, value: Value): void {
  if (name === '__proto__') {
    Object.defineProperty(labels, name, { value, enumerable: true, writable: true, configurable: true });
  } else {
    labels[name] = value;
  }
}

/** A copy of users' labels with every value as text. */
export function labelsFrom(given: object): Record<string, string> {
  const labels: Record<string, string> = {};
  for (const [name, value] of Object.entries(given)) setLabel(labels, name, String(value));
  return labels;
}

const NEEDS_ESCAPE = /[\\"\n]/;

/** Escapes text for use between double quotes in either text format. */
export function escapeQuoted(text: string): string {
  return NEEDS_ESCAPE.test(text) ? text.replace(/[\\"]/g, '\\$&').replace(/\n/g, '\\n') : text;
}

const TEXT = Symbol('label text');
type Sealed = Labels & { readonly [TEXT]?: string };

/** The labels as an exposition writes them between braces, sorted by name: `a="x",b="y"`. */
export function labelText(labels: Sealed): string {
  return labels[TEXT] ?? spell(labels, Object.keys(labels));
}

/** Equal for two label sets exactly when Prometheus stores them as one: order and empty values do not count. */
export function labelKey(labels: Labels): string {
  const text = labelText(labels);
  if (!text.includes('=""')) return text;
  return spell(
    labels,
    Object.keys(labels).filter((name) => labels[name] !== ''),
  );
}

/**
 * Checks labels, freezes them and stores their text on them in a hidden property. A series that keeps its labels from
 * scrape to scrape then pays for checking, sorting and escaping once. Labels that fail the check are returned unsealed,
 * so the registry finds the fault at each scrape.
 */
export function sealLabels(labels: Record<string, string>): Labels {
  const names = Object.keys(labels);
  const isValid = (name: string): boolean =>
    isLegacyLabelName(name) && name !== '__name__' && typeof labels[name] === 'string';
  if (!names.every(isValid)) return labels;
  return Object.freeze(Object.defineProperty(labels, TEXT, { value: spell(labels, names) }));
}

export function isSealed(labels: Sealed): boolean {
  return labels[TEXT] !== undefined;
}

export const NO_LABELS: Labels = sealLabels({});

/** A series as a message shows it: `name{a="x"}`. */
export function seriesText(name: string, labels: Labels): string {
  const text = labelText(labels);
  return text === '' ? name : `${name}{${text}}`;
}

function spell(labels: Labels, names: string[]): string {
  const parts: string[] = [];
  for (const name of names.sort()) {
    if (parts.length > 0) parts.push(',');
    parts.push(isLegacyLabelName(name) ? name : `"${escapeQuoted(name)}"`, '="', escapeQuoted(labels[name] ?? ''), '"');
  }
  // `join` gives one flat string, where `+` would keep a tree of pieces alive for each series.
  return parts.join('');
}
