import type { Span, Variable } from '../query.js';
import type { Slot } from './slots.js';
import { resolveVariable } from './variables.js';

/** What the parser is given for a variable of unknown value. It is valid in any name. */
export const PLACEHOLDER = '__any_value__';

/** A value for some of a query's variables. The others may be anything. */
export type Choice = ReadonlyMap<string, string>;

/** A query with its variables filled in, and the way back to the text as written. */
export class Filled {
  readonly text: string;
  readonly #fills: { readonly written: Span; readonly filled: Span }[] = [];

  constructor(written: string, slots: readonly Slot[], choice: Choice) {
    let text = '';
    let done = 0;
    for (const slot of slots) {
      text += written.slice(done, slot.start);
      const start = text.length;
      text += fill(slot, choice.get(slot.name), text, written.slice(slot.end, slot.end + 20));
      this.#fills.push({ written: slot, filled: { start, end: text.length } });
      done = slot.end;
    }
    this.text = text + written.slice(done);
  }

  /** A span that reaches into a variable's value takes in the whole variable. */
  writtenSpan(from: number, to: number): Span {
    let start = from;
    let end = to;
    for (const { written, filled } of this.#fills) {
      if (filled.start <= from) start = from < filled.end ? written.start : written.end + from - filled.end;
      if (filled.start < to) end = written.end + Math.max(to - filled.end, 0);
    }
    return { start, end };
  }

  holdsVariable(from: number, to: number): boolean {
    return this.#fills.some(({ filled }) =>
      filled.start === filled.end ? from <= filled.start && filled.end <= to : filled.start < to && from < filled.end,
    );
  }
}

function fill({ name, role }: Slot, value: string | undefined, before: string, after: string): string {
  // Each variable gets a length of its own, so that `[$short]` and `[$long]` stay different windows.
  const length = Array.from(name).reduce((sum, letter) => (sum * 31 + letter.charCodeAt(0)) % 99_991, 0) + 1;
  if (role === 'duration') return /^[a-z]/.test(after) ? `${length}` : `${length}s`;
  if (role === 'time') return `${length}`;
  if (value !== undefined) return role === 'string' ? value.replace(/\\(?![\\"])/g, '\\\\') : value;
  const last = before.slice(-200).trimEnd().at(-1) ?? '';
  switch (role) {
    case 'matcher':
      if (/[=~]/.test(last)) return `"${PLACEHOLDER}"`;
      return `${/[{,]/.test(last) ? '' : ','}${PLACEHOLDER}=""${/^\s*[A-Za-z_]/.test(after) ? ',' : ''}`;
    case 'grouping':
      return /[(,]/.test(last) || /\w$/.test(before.slice(-1)) ? PLACEHOLDER : `,${PLACEHOLDER}`;
    case 'function':
      return after.startsWith('_over_time') ? 'max' : 'rate';
    case 'aggregation':
      return 'max';
    case 'operator':
      return /^\s*(?:$|[),])/.test(after) ? '' : '>';
    default:
      return PLACEHOLDER;
  }
}

interface Options {
  readonly name: string;
  readonly values: readonly string[];
}

/** The values worth trying for a query's variables. */
export class Choices {
  /** Variables that shape the query: every combination is another query. */
  readonly #shaping: Options[] = [];
  /** Variables that only pick label values: one at a time is enough, the others being anything. */
  readonly #picking: Options[] = [];

  constructor(slots: readonly Slot[], scope: ReadonlyMap<string, Variable>) {
    const roles = new Map<string, Set<Slot['role']>>();
    for (const { name, role } of slots) {
      if (role !== 'duration' && role !== 'time') roles.set(name, (roles.get(name) ?? new Set()).add(role));
    }
    for (const [name, used] of roles) {
      const { values, example } = resolveVariable(name, scope);
      const picks = used.size === 1 && used.has('string');
      // A default is the best guess at a name or a function, but says little about the label values to come.
      const known = values ?? (example === undefined || used.has('string') ? [] : [example]);
      const options = { name, values: [...new Set(known)] };
      if (known.length > 0) (picks && options.values.length > 1 ? this.#picking : this.#shaping).push(options);
    }
  }

  get count(): number {
    const picks = this.#picking.reduce((sum, { values }) => sum + values.length, 0);
    return this.#shaping.reduce((product, { values }) => product * values.length, Math.max(picks, 1));
  }

  all(): Choice[] {
    const picks = this.#picking.flatMap(({ name, values }) => values.map((value) => new Map([[name, value]])));
    return this.#shaping.reduce(
      (choices, { name, values }) =>
        choices.flatMap((choice) => values.map((value) => new Map(choice).set(name, value))),
      picks.length > 0 ? picks : [new Map<string, string>()],
    );
  }
}
