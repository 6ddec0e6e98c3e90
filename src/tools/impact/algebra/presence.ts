import { type Fingerprint, multiply, subtract } from './fingerprint.js';

/**
 * Whether a series is in a result: 1 for surely, 0 for never, and otherwise the fingerprint of the condition, such
 * as a threshold being crossed. Conditions combine like probabilities, and one that is repeated counts once.
 */
export type Presence = Fingerprint;

export const SURE: Presence = 1;
export const NEVER: Presence = 0;

export function both(a: Presence, b: Presence): Presence {
  return a === b || b === SURE ? a : multiply(a, b);
}

export function butNot(a: Presence, b: Presence): Presence {
  return a === b ? NEVER : multiply(a, subtract(SURE, b));
}

export function anyOf(members: readonly { readonly presence: Presence }[]): Presence {
  if (members.some(({ presence }) => presence === SURE)) return SURE;
  let none = SURE;
  for (const presence of new Set(members.map((member) => member.presence)))
    none = multiply(none, subtract(SURE, presence));
  return subtract(SURE, none);
}
