import { groupBy } from '../../../model/grouping.js';
import { ANY, type Expr, labelArguments, type Matcher, type Selector } from '../../queries/promql/syntax.js';
import { add, type Fingerprint, fingerprintOf, mix } from '../algebra/fingerprint.js';
import { operandsOf } from '../algebra/info.js';
import type { LabelSets } from '../algebra/label-sets.js';
import type { QueryInput } from './input.js';

/** Each label value, with all the values that it can be swapped for. */
type ValueClasses = ReadonlyMap<string, readonly string[]>;

/** A smaller class saves little work. */
const LEAST_MEMBERS = 32;

/** Stands for all values that no series has. It is a private-use character. */
const UNUSED_VALUE = '\uE002';

/**
 * Makes thousands of queries like `sum(x{route!="/a"})` cheap. Each of them reads nearly all series, so evaluating each
 * would take quadratic time. But if `/a` and `/b` occur with exactly the same other labels on both sides, excluding one
 * or the other gives the same verdict. So all these queries are evaluated with the same value, and share one result.
 */
export class InterchangeableValues {
  private readonly classes = new Map<string, ValueClasses>();

  constructor(
    private readonly sets: LabelSets,
    private readonly inputsOf: (selector: Selector) => readonly QueryInput[],
  ) {}

  /** Returns a `!=` matcher of the query `root`, with its value replaced if that cannot change the verdict. */
  canonical(matcher: Matcher, root: Expr): Matcher {
    const label = matcher.label.text;
    const nodes = nodesOf(root);
    const selectors = nodes.filter((node) => node.type === 'selector');
    const inputs = [...new Set(selectors.flatMap(this.inputsOf))];
    if (inputs.some(({ rule, respelled }) => rule !== undefined || respelled.has(label))) return matcher;

    // The label may have been renamed to any of the new labels.
    const labels = [...new Set([label, ...inputs.flatMap(newLabelsOf)])];
    const matchers = selectors.flatMap((one) => one.matchers).filter((one) => labels.includes(one.label.text));
    const readsValues = nodes.some((node) => node.type === 'call' && labelArguments(node).reads.length > 0);
    if (readsValues || matchers.some(({ operator, value }) => operator !== '!=' || value.text.includes(ANY))) {
      return matcher;
    }
    const classes = this.classesOf(inputs, labels);
    const members = classes.get(matcher.value.text);
    if (matcher.value.text === '' || (members && members.length < LEAST_MEMBERS)) return matcher;
    const excluded = new Set(matchers.map(({ value }) => value.text).filter((text) => classes.get(text) === members));
    const text = members?.[[...excluded].indexOf(matcher.value.text)] ?? UNUSED_VALUE;
    return { ...matcher, value: { ...matcher.value, text } };
  }

  private classesOf(inputs: readonly QueryInput[], labels: readonly string[]): ValueClasses {
    const key = JSON.stringify([inputs.map(({ id }) => id), labels]);
    const cached = this.classes.get(key);
    if (cached) return cached;
    const signatures = new Map<string, Fingerprint>();
    for (const [index, table] of inputs.flatMap(({ tables }) => [tables.before, tables.after]).entries()) {
      for (const label of labels) {
        const others = this.sets.dropping([label]);
        for (const [value, list] of table?.postings(label) ?? []) {
          const hashes = list.map(({ set, seenIn }) => mix(others(set).fingerprint, fingerprintOf(seenIn)));
          const hash = mix(mix(index, fingerprintOf(label)), hashes.reduce(add));
          if (value !== '') signatures.set(value, add(signatures.get(value) ?? 0, hash));
        }
      }
    }
    const groups = [...groupBy(signatures.keys(), (value) => [signatures.get(value)]).values()];
    const classes = new Map(groups.flatMap((members) => members.map((value) => [value, members] as const)));
    this.classes.set(key, classes);
    return classes;
  }
}

function nodesOf(expr: Expr): Expr[] {
  return [expr, ...operandsOf(expr).flatMap(nodesOf)];
}

function newLabelsOf({ tables: { before, after } }: QueryInput): string[] {
  return before && after ? [...after.labelNames].filter((label) => !before.labelNames.has(label)) : [];
}
