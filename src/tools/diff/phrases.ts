import { quote } from '../../model/errors.js';
import type { Confidence, Replacement } from './change.js';

const SHOWN = 4;

/** `a, b and c`, with a long list cut short. */
export function listed<T>(items: readonly T[], spell: (item: T) => string = String): string {
  const shown = items.slice(0, items.length > SHOWN + 1 ? SHOWN : undefined).map((item) => spell(item));
  const last = shown.length < items.length ? `${items.length - shown.length} more` : (shown.pop() ?? '');
  return shown.length === 0 ? last : `${shown.join(', ')} and ${last}`;
}

export function listedReplacements(replacements: readonly Replacement[]): string {
  return listed(replacements, ({ from, to }) => `${quote(from)} is now ${quote(to)}`);
}

/** "probably " for a guess, and otherwise nothing. */
export function hedge(confidence: Confidence): string {
  return confidence === 'likely' ? 'probably ' : '';
}

export function plural(count: number, noun: string): string {
  return count === 1 ? noun : `${noun.replace(/y$/, 'ie')}s`;
}

/** `1 query`, `2 queries`. */
export function count(number: number, noun: string): string {
  return `${number} ${plural(number, noun)}`;
}
