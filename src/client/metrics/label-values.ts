import type { Labels } from '../../model/labels.js';
import { type Definition, metricError, unknownLabelError } from './definition.js';

/** One entry per declared label, `undefined` where it was left out. */
export type Values = readonly (string | undefined)[];

/** Puts the labels of a call in the order that the metric declares them, and checks their names. */
export class LabelOrder {
  /** The declared names, each once. */
  readonly names: readonly string[];

  constructor(private readonly definition: Definition) {
    this.names = [...new Set(definition.labelNames)];
  }

  valuesOf(labels: object): Values {
    const values = new Array<string | undefined>(this.names.length);
    for (const name in labels) values[this.positionOf(name)] = textOf((labels as Record<string, unknown>)[name]);
    return values;
  }

  /** The values of `{ ...first, ...second }`. Building that object would take longer than all the rest of a timer. */
  valuesOfBoth(first: object | undefined, second: object | undefined): Values {
    const values = new Array<string | undefined>(this.names.length);
    this.fillOwn(values, first);
    this.fillOwn(values, second);
    return values;
  }

  /** The arguments of `labels()` and `remove()`: one object, or a value for each label. The array is reused. */
  valuesOfArguments(args: unknown[]): Values {
    const first = args[0];
    // prom-client reads a lone `null` as an object with no labels.
    if (typeof first === 'object' && (first !== null || args.length === 1)) return this.valuesOf(first ?? {});
    const { labelNames } = this.definition;
    if (args.length !== labelNames.length) {
      const reason = `takes ${labelNames.length} label values (${labelNames.join(', ')}), not ${args.length}.`;
      throw metricError(this.definition, 'PROMBRIDGE_INVALID_LABELS', reason);
    }
    if (args.length > this.names.length) return this.names.map((name) => textOf(args[labelNames.lastIndexOf(name)]));
    for (let i = 0; i < args.length; i++) if (typeof args[i] !== 'string') args[i] = String(args[i]);
    return args as string[];
  }

  labelsOf(values: Values, others: Labels): Record<string, string> {
    const labels: Record<string, string> = Object.assign({}, others);
    this.names.forEach((name, i) => {
      const value = values[i];
      if (value !== undefined) labels[name] = value;
    });
    return labels;
  }

  private fillOwn(values: (string | undefined)[], labels: object | undefined): void {
    for (const name in labels) {
      // Inside `for…in`, the engine makes this spelling of the test free. It does not do so for `Object.hasOwn`.
      if (!Object.prototype.hasOwnProperty.call(labels, name)) continue;
      values[this.positionOf(name)] = textOf((labels as Record<string, unknown>)[name]);
    }
  }

  private positionOf(name: string): number {
    const { names } = this;
    for (let position = 0; position < names.length; position++) if (names[position] === name) return position;
    throw unknownLabelError(this.definition, name);
  }
}

function textOf(value: unknown): string {
  return typeof value === 'string' ? value : String(value);
}
