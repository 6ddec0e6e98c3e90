import type { Change } from '../../diff/change.js';
import type { QueryImpact } from '../../impact/query-impact.js';
import { isSafeChange } from './safe-renames.js';

/** Why a rewrite does not repair a query, in terms of the worst change that it reads. */
export function whyUnfixable({ causes, chain, countsTwice, message }: QueryImpact, changes: readonly Change[]): string {
  const cause = causes.flatMap((index) => changes[index] ?? []).find((change) => !isSafeChange(change));
  if (countsTwice || !cause) return message;
  return reasonFor(cause) + (chain[0] ? ` It reads this through the rule ${chain[0].owner}.` : '');
}

/** A change that `fix` cannot follow, and what the user can do about it. */
export function reasonFor({ id, message, confidence, factor }: Change): string {
  if (id !== 'unit-changed') {
    return confidence === 'likely' ? `${message} If so, declare it under "renames" in the configuration.` : message;
  }
  const remedy = factor === undefined ? 'Declare the new name and its "factor" under "renames", or rescale' : 'Rescale';
  return `The unit changed: ${message} ${remedy} the query by hand.`;
}
