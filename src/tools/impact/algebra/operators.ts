import type { Binary } from '../../queries/promql/syntax.js';
import { add, constant, divide, type Fingerprint, fingerprintOf, mix, multiply, subtract } from './fingerprint.js';
import { NEVER, type Presence, ALWAYS } from './presence.js';
import type { ResultSeries } from './series.js';

interface Result {
  readonly value: Fingerprint;
  readonly known: number | undefined;
  /** Whether a filter lets the sample through. */
  readonly passes: Presence;
}

export interface BinaryOperator {
  /** A comparison without `bool`: it keeps the vector's name and value. */
  readonly filters: boolean;
  apply(left: ResultSeries, right: ResultSeries): Result;
}

type Real<T> = (a: number, b: number) => T;

const ARITHMETIC = new Map<string, readonly [Real<Fingerprint>, Real<number>]>([
  ['+', [add, (a, b) => a + b]],
  ['-', [subtract, (a, b) => a - b]],
  ['*', [multiply, (a, b) => a * b]],
  ['/', [divide, (a, b) => a / b]],
]);

const COMPARISONS = new Map<string, Real<boolean>>([
  ['==', (a, b) => a === b],
  ['!=', (a, b) => a !== b],
  ['<', (a, b) => a < b],
  ['<=', (a, b) => a <= b],
  ['>', (a, b) => a > b],
  ['>=', (a, b) => a >= b],
]);

export function isComparison(operator: string): boolean {
  return COMPARISONS.has(operator);
}

export function operatorOf({ operator, bool }: Binary): BinaryOperator {
  const salt = fingerprintOf(operator);
  const opaque = (a: Fingerprint, b: Fingerprint): Fingerprint => mix(mix(salt, a), b);
  const compare = COMPARISONS.get(operator);
  if (!compare) {
    const [combine = opaque, real] = ARITHMETIC.get(operator) ?? [];
    return {
      filters: false,
      apply(left, right) {
        const known =
          left.known === undefined || right.known === undefined ? undefined : real?.(left.known, right.known);
        return {
          value: known === undefined ? combine(left.value, right.value) : constant(known),
          known,
          passes: ALWAYS,
        };
      },
    };
  }
  return {
    filters: !bool,
    apply(left, right) {
      // Unless both numbers are known, assume that the comparison can be true or false.
      const known =
        left.known === undefined || right.known === undefined ? undefined : compare(left.known, right.known);
      const holds = known === undefined ? opaque(left.value, right.value) : known ? ALWAYS : NEVER;
      if (bool) return { value: holds, known: known === undefined ? undefined : holds, passes: ALWAYS };
      return { value: left.value, known: left.known, passes: holds };
    },
  };
}
