import type { Variable } from '../query.js';
import type { VariableSlot } from './slots.js';
import { resolveVariable } from './variables.js';

/** One value of a variable. */
export interface VariableValue {
  readonly text: string;
  /** Grafana escapes it for a regular expression, unless the query asks for another format. */
  readonly multi?: boolean;
  /** It is the custom value of "All", which Grafana never escapes. */
  readonly isAll?: boolean;
  /** What `${name.field}` stands for. */
  readonly fields?: ReadonlyMap<string, string>;
}

/** A value for some of a query's variables. The others may be anything. */
export type Choice = ReadonlyMap<string, VariableValue>;

interface VariableOptions {
  readonly name: string;
  readonly values: readonly VariableValue[];
}

/** The values worth trying for a query's variables. */
export class Choices {
  /** Variables that change the structure of the query. Every combination of them is tried. */
  private readonly shaping: VariableOptions[] = [];
  /** Variables that only pick label values. They are tried one at a time, while the others match anything. */
  private readonly picking: VariableOptions[] = [];

  constructor(slots: readonly VariableSlot[], scope: ReadonlyMap<string, Variable>) {
    const roles = new Map<string, Set<VariableSlot['role']>>();
    for (const { name, role } of slots) {
      if (role !== 'duration' && role !== 'time') roles.set(name, (roles.get(name) ?? new Set()).add(role));
    }
    for (const [name, used] of roles) {
      const { values, example, multi, allValue, fields } = resolveVariable(name, scope);
      const picks = used.size === 1 && used.has('string');
      // A default is the best guess at a name or a function, but a viewer may type any label value.
      const known = values ?? (example === undefined || used.has('string') ? [] : [example]);
      const options = {
        name,
        values: (fields ? known : [...new Set(known)]).map((text, index) => ({
          text,
          multi,
          isAll: text === allValue,
          fields: fields?.[index],
        })),
      };
      if (known.length > 0) (picks && options.values.length > 1 ? this.picking : this.shaping).push(options);
    }
  }

  get count(): number {
    const picks = this.picking.reduce((sum, { values }) => sum + values.length, 0);
    return this.shaping.reduce((product, { values }) => product * values.length, Math.max(picks, 1));
  }

  all(): Choice[] {
    const picks = this.picking.flatMap(({ name, values }) => values.map((value) => new Map([[name, value]])));
    return this.shaping.reduce(
      (choices, { name, values }) =>
        choices.flatMap((choice) => values.map((value) => new Map(choice).set(name, value))),
      picks.length > 0 ? picks : [new Map<string, VariableValue>()],
    );
  }
}
