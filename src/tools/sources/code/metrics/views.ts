import { prefixed } from '../../../../client/metrics/definition.js';
import { memberOf } from '../evaluate/builtins.js';
import { binaryValue } from '../evaluate/combine.js';
import { callValue } from '../evaluate/lists.js';
import { isOpaque, List, listOf, patternOf, Struct, UNKNOWN, type Value } from '../evaluate/values.js';
import { labelKeysOf, textsOf, withLabelNames, type DeclaredMetric } from './declared.js';
import { creationOf } from './libraries.js';

/** What a prombridge registry, or a view of one, does to the metrics on it. */
export interface RegistryView {
  /** With `*` for each unknown part. */
  readonly prefix: string;
  readonly labelNames: readonly string[] | undefined;
  /** The `naming` options that apply, the strongest first. */
  readonly namings: readonly Value[];
}

export const UNKNOWN_VIEW: RegistryView = { prefix: '*', labelNames: undefined, namings: [UNKNOWN] };

/** Follows `new Registry().withPrefix().withLabels().scope()` back to its start. */
export function viewOf(value: Value): RegistryView {
  const creation = creationOf(value);
  const method = creation?.external.parent;
  if (!creation || !method) return UNKNOWN_VIEW;
  const argument = creation.args.at(0);
  if (method.step === 'Registry') return { prefix: '', labelNames: [], namings: [memberOf(argument, 'naming')] };
  const outer = viewOf(method.parent);
  if (method.step === 'withPrefix') return { ...outer, prefix: nameIn(outer, patternOf(argument)) };
  if (method.step !== 'withLabels') return method.step === 'scope' ? outer : UNKNOWN_VIEW;
  const added = labelKeysOf(argument);
  return { ...outer, labelNames: added && outer.labelNames?.concat(added) };
}

/** A metric as a view serves it. Dual naming makes two of a counter. `namings` come before the view's own. */
export function servedBy<M extends DeclaredMetric>(view: RegistryView, metric: M, ...namings: Value[]): M[] {
  const name = nameIn(view, metric.name);
  const labelled = view.labelNames ? withLabelNames(metric, view.labelNames) : { ...metric, labelNames: undefined };
  if (metric.type !== 'counter' || name.endsWith('_total')) return [{ ...labelled, name }];
  const mode = [...namings, ...view.namings].map((naming) => modeFor(name, naming)).find(Boolean) ?? 'standard';
  return (SUFFIXES.get(mode) ?? ['*']).map((suffix) => ({ ...labelled, name: name + suffix }));
}

const SUFFIXES = new Map<Value, string[]>([
  ['standard', ['_total']],
  ['legacy', ['']],
  ['dual', ['', '_total']],
]);

function modeFor(name: string, naming: Value): Value {
  if (!(naming instanceof Struct)) return naming;
  for (const mode of SUFFIXES.keys()) {
    const names = textsOf(naming.get(mode as string) ?? null);
    if (names?.includes(name) !== false) return names ? mode : UNKNOWN;
  }
  return naming.get('default');
}

function nameIn({ prefix }: RegistryView, name: string): string {
  // An unknown prefix may be none, so it does not promise an underscore.
  return prefix === '*' ? prefix + name : prefixed(prefix, name);
}

/** Whether the `include` and `exclude` options of `fromPromClient` let a name through: `undefined` if that is not known. */
export function passesFilters(options: Value, name: string): boolean | undefined {
  const [included, excluded] = ['include', 'exclude'].map((key) => {
    const filter = memberOf(options, key);
    return filter === undefined ? key === 'include' : matchesFilter(filter, name);
  });
  return included === false || excluded === true ? false : included && excluded === false ? true : undefined;
}

function matchesFilter(filter: Value, name: string): boolean | undefined {
  const test = (each: Value): Value =>
    each instanceof Struct && each.traits.regexp
      ? callValue(memberOf(name, 'search'), listOf([each])) !== -1
      : binaryValue('===', each, name);
  const results =
    filter instanceof List && filter.isComplete
      ? filter.items.map((item) => test(item()))
      : [callValue(filter, listOf([name]))];
  return results.some(isOpaque) ? undefined : results.some(Boolean);
}
