import { type Fingerprint, multiply, subtract } from './fingerprint.js';

/**
 * Whether a series is in a result: 1 means always and 0 means never. Any other number is the fingerprint of a
 * condition, such as "the threshold is crossed". Conditions combine like probabilities. A repeated one counts once.
 */
export type Presence = Fingerprint;

export const ALWAYS: Presence = 1;
export const NEVER: Presence = 0;

export function both(a: Presence, b: Presence): Presence {
  return a === b || b === ALWAYS ? a : multiply(a, b);
}

export function butNot(a: Presence, b: Presence): Presence {
  return a === b ? NEVER : multiply(a, subtract(ALWAYS, b));
}

export function anyOf(members: readonly { readonly presence: Presence }[]): Presence {
  if (members.some(({ presence }) => presence === ALWAYS)) return ALWAYS;
  let none = ALWAYS;
  for (const presence of new Set(members.map((member) => member.presence)))
    none = multiply(none, subtract(ALWAYS, presence));
  return subtract(ALWAYS, none);
}
