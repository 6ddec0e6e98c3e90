import type { Variable } from '../query.js';
import type { VariableSlot } from './slots.js';
import { resolveVariable } from './variables.js';

/** A value for some of a query's variables. The others may be anything. */
export type Choice = ReadonlyMap<string, string>;

interface Options {
  readonly name: string;
  readonly values: readonly string[];
}

/** The values worth trying for a query's variables. */
export class Choices {
  /** Variables that shape the query: every combination is another query. */
  private readonly shaping: Options[] = [];
  /** Variables that only pick label values: one at a time is enough, the others being anything. */
  private readonly picking: Options[] = [];

  constructor(slots: readonly VariableSlot[], scope: ReadonlyMap<string, Variable>) {
    const roles = new Map<string, Set<VariableSlot['role']>>();
    for (const { name, role } of slots) {
      if (role !== 'duration' && role !== 'time') roles.set(name, (roles.get(name) ?? new Set()).add(role));
    }
    for (const [name, used] of roles) {
      const { values, example } = resolveVariable(name, scope);
      const picks = used.size === 1 && used.has('string');
      // A default is the best guess at a name or a function, but says little about the label values to come.
      const known = values ?? (example === undefined || used.has('string') ? [] : [example]);
      const options = { name, values: [...new Set(known)] };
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
      picks.length > 0 ? picks : [new Map<string, string>()],
    );
  }
}
