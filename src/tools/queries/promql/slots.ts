import type { Span } from '../query.js';
import { STRING } from './strings.js';
import { VARIABLE, variableName } from './variables.js';

/** What the grammar expects where a variable stands. */
export type SlotRole =
  | 'string'
  | 'duration'
  | 'time'
  | 'label'
  | 'matcher'
  | 'grouping'
  | 'function'
  | 'aggregation'
  | 'operator'
  | 'operand';

export interface VariableSlot extends Span {
  readonly name: string;
  readonly role: SlotRole;
}

type Enclosure = 'range' | 'matchers' | 'grouping' | 'parentheses';

const TOKEN = new RegExp(`${VARIABLE.source}|${STRING.source}|#.*|[\\w:.]+|\\S`, 'g');
const TAKES_LABELS = /^(?:by|without|on|ignoring|group_left|group_right)$/i;
const INFIX_WORD = /^(?:and|or|unless|atan2|bool|group_left|group_right)$/i;

/** Finds the variables of a query, and tells from the tokens around each what it must stand for. */
export function slotsOf(text: string, scope: ReadonlyMap<string, unknown>): VariableSlot[] {
  if (!text.includes('$') && !text.includes('[[')) return [];
  const slots: VariableSlot[] = [];
  const open: Enclosure[] = [];
  let previous = '';
  let afterOperand = false;
  for (const match of text.matchAll(TOKEN)) {
    const [token] = match;
    const span = { start: match.index, end: match.index + token.length };
    if (token.startsWith('#') || (token === '-' && previous.toLowerCase() === 'offset')) continue;
    if (variableName(match) !== '') {
      const touches = /[\w:}\]]/.test(text.charAt(span.start - 1)) && /[\w:]$|^\$|^\[\[/.test(previous);
      const role = roleOf(open.at(-1), previous, afterOperand && !touches, text.slice(span.end, span.end + 200));
      slots.push({ ...span, name: variableName(match), role });
      afterOperand = role !== 'operator';
    } else if (/^["'`]/.test(token)) {
      // Outside a matcher, `$name` may be a named group in label_replace, so it counts only if it is declared.
      const inner = slotsInString(token, span.start).filter(
        ({ name }) => open.at(-1) === 'matchers' || scope.has(name),
      );
      for (const slot of inner) slots.push(slot);
      afterOperand = true;
    } else if (')]}'.includes(token)) {
      afterOperand = open.pop() !== 'grouping';
    } else {
      if (token === '(')
        open.push(TAKES_LABELS.test(previous) ? 'grouping' : open.at(-1) === 'range' ? 'range' : 'parentheses');
      else if (token === '[' || token === '{') open.push(token === '[' ? 'range' : 'matchers');
      afterOperand = /^[\w:.]/.test(token) && !INFIX_WORD.test(token);
    }
    previous = token;
  }
  return slots;
}

function slotsInString(token: string, offset: number): VariableSlot[] {
  return Array.from(token.matchAll(VARIABLE), (match) => {
    const start = offset + match.index;
    return { start, end: start + match[0].length, name: variableName(match), role: 'string' };
  });
}

function roleOf(enclosure: Enclosure | undefined, previous: string, afterOperand: boolean, rest: string): SlotRole {
  if (enclosure === 'range' || previous.toLowerCase() === 'offset') return 'duration';
  if (enclosure === 'matchers') return /^\w*\s*[=!]/.test(rest) ? 'label' : 'matcher';
  if (enclosure === 'grouping') return 'grouping';
  if (previous === '@') return 'time';
  if (afterOperand) return 'operator';
  if (/^\s*(?:by|without)\b/i.test(rest)) return 'aggregation';
  if (!/^\w*\s*\(/.test(rest)) return 'operand';
  return /^\w*\s*\([^()]*\]\s*(?:offset[^()]*)?\)/.test(rest) ? 'function' : 'aggregation';
}
