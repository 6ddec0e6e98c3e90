/**
 * A pseudo-random number that takes the place of a sample value. Real values cannot be compared: a snapshot has none,
 * and two scrapes always differ.
 *
 * Queries are evaluated on fingerprints, modulo a prime. `+`, `-`, `*` and `/` follow their usual laws exactly, and
 * every other operation is a hash. So two results are equal if they are the same formula of the same input series.
 * Otherwise they differ, except for one chance in 67 million. docs/verdicts.md has a worked example.
 */
export type Fingerprint = number;

/** The largest prime below 2^26, so that a product fits exactly in a double. */
const PRIME = 67_108_859;

export const add = (a: Fingerprint, b: Fingerprint): Fingerprint => (a + b) % PRIME;

export const subtract = (a: Fingerprint, b: Fingerprint): Fingerprint => (a - b + PRIME) % PRIME;

export function multiply(a: Fingerprint, b: Fingerprint): Fingerprint {
  const product = a * b;
  // Several times faster than `%` on a number beyond 32 bits.
  return (product - Math.floor(product / PRIME) * PRIME) | 0;
}

export function divide(a: Fingerprint, b: Fingerprint): Fingerprint {
  if (b === 0) return mix(a, 0);
  let remainder = PRIME;
  let next = b;
  let inverse = 0;
  let nextInverse = 1;
  while (next !== 0) {
    const quotient = (remainder / next) | 0;
    const rest = remainder - quotient * next;
    const restInverse = inverse - quotient * nextInverse;
    remainder = next;
    next = rest;
    inverse = nextInverse;
    nextInverse = restInverse;
  }
  return multiply(a, (inverse + PRIME) % PRIME);
}

/** Hashes two numbers. The result is never 0 or 1, so as a `Presence` it always means "maybe". */
export function mix(a: number, b: number): Fingerprint {
  return (scramble(scramble(a + 1) ^ b) % (PRIME - 2)) + 2;
}

export function fingerprintOf(text: string): Fingerprint {
  return mix(hashText(text, 0), text.length);
}

/** Returns the fingerprint of a number. Fractions are exact, so `x * 0.001 * 1000` equals `x`. */
export function constant(value: number): Fingerprint {
  if (!Number.isFinite(value)) return fingerprintOf(String(value));
  if (value < 0) return subtract(0, constant(-value));
  if (Number.isInteger(value)) return value % PRIME;
  const reciprocal = Number((1 / value).toPrecision(15));
  if (Number.isInteger(reciprocal)) return divide(1, reciprocal % PRIME);
  const [digits = '', exponent] = value.toExponential(14).replace('.', '').split('e');
  const numerator = Number(digits) % PRIME;
  return divide(numerator, Number(10n ** BigInt(Math.max(14 - Number(exponent), 0)) % BigInt(PRIME)));
}

/** Returns a 32-bit hash. */
export function hashText(text: string, seed: number): number {
  let hash = seed ^ 0x811c9dc5;
  for (let i = 0; i < text.length; i++) hash = Math.imul(hash ^ text.charCodeAt(i), 0x5bd1e995) ^ (hash >>> 15);
  return scramble(hash);
}

function scramble(bits: number): number {
  const once = Math.imul(bits ^ (bits >>> 16), 0x85ebca6b);
  const twice = Math.imul(once ^ (once >>> 13), 0xc2b2ae35);
  return (twice ^ (twice >>> 16)) >>> 0;
}
