import type { Span } from '../query.js';
import { countUpTo } from '../../io/documents/source-text.js';
import { escapeRegex } from '../../io/regex.js';
import type { Choice, VariableValue } from './choices.js';
import type { VariableSlot } from './slots.js';

/** Replaces a variable of unknown value for the parser. It is valid in any name. */
export const PLACEHOLDER = '__any_value__';

/** The number of characters on each side of a variable that decide how it is filled in. */
const CONTEXT = 200;

/** A query with its variables filled in, which can map its positions back to the text as written. */
export class Filled {
  readonly text: string;
  /** Where each slot's value starts and ends in `text`. */
  private readonly starts: number[] = [];
  private readonly ends: number[] = [];

  constructor(
    written: string,
    private readonly slots: readonly VariableSlot[],
    choice: Choice,
  ) {
    let text = '';
    let tail = '';
    let done = 0;
    for (const slot of slots) {
      const between = written.slice(done, slot.start);
      tail = (tail + between).slice(-CONTEXT);
      const chosen = formatted(choice.get(slot.name), slot, written.slice(slot.start, slot.end));
      const value = fill(slot, chosen, tail, written.slice(slot.end, slot.end + CONTEXT));
      this.starts.push(text.length + between.length);
      text += between + value;
      this.ends.push(text.length);
      tail += value;
      done = slot.end;
    }
    this.text = text + written.slice(done);
  }

  /** A span that includes part of a variable's value is extended to the whole variable. */
  writtenSpan(from: number, to: number): Span {
    if (this.slots.length === 0) return { start: from, end: to };
    const [first, last] = [countUpTo(this.starts, from) - 1, countUpTo(this.starts, to - 1) - 1];
    const [opening, closing] = [this.slots[first], this.slots[last]];
    const [pastFirst, pastLast] = [from - (this.ends[first] ?? 0), to - (this.ends[last] ?? 0)];
    return {
      start: opening ? (pastFirst < 0 ? opening.start : opening.end + pastFirst) : from,
      end: closing ? closing.end + Math.max(pastLast, 0) : to,
    };
  }

  /** An empty value counts when it touches the text, as the `${suffix}` of a name does. */
  holdsVariable(from: number, to: number): boolean {
    for (let i = countUpTo(this.starts, to) - 1; i >= 0; i--) {
      const [start = 0, end = 0] = [this.starts[i], this.ends[i]];
      if (end < from) return false;
      if (start === end || (start < to && from < end)) return true;
    }
    return false;
  }
}

/** The value that `${name.field:format}` asks for, as it is written into the query. */
function formatted(value: VariableValue | undefined, { role }: VariableSlot, reference: string): string | undefined {
  const [, field, format] = /^(?:\$\{|\[\[)\w+(?:\.([^:}]+))?(?::(\w+))?/.exec(reference) ?? [];
  const text = field === undefined ? value?.text : value?.fields?.get(field);
  if (text === undefined || role !== 'string') return text;
  const isEscaped = format === undefined ? value?.multi && !value.isAll : format === 'regex' && !value?.isAll;
  // Inside a PromQL string, each backslash of a regular expression is written twice.
  return isEscaped ? escapeRegex(text).replaceAll('\\', '\\\\') : text.replace(/\\(?![\\"])/g, '\\\\');
}

function fill({ name, role }: VariableSlot, value: string | undefined, before: string, after: string): string {
  // Each variable gets a length of its own, so that `[$short]` and `[$long]` stay different windows.
  const length = Array.from(name).reduce((sum, letter) => (sum * 31 + letter.charCodeAt(0)) % 99_991, 0) + 1;
  if (role === 'duration') return /^[a-z]/.test(after) ? `${length}` : `${length}s`;
  if (role === 'time') return `${length}`;
  if (value !== undefined) return value;
  const last = before.trimEnd().at(-1) ?? '';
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
