/**
 * Sample values say nothing about a change: a snapshot has none, and two scrapes differ anyway. So each input series
 * gets a pseudo-random number instead, and queries are worked out modulo a prime. Sums, products and quotients keep
 * their laws exactly, and any other operation is a hash. Two results then agree when they are the same formula of
 * the same inputs, and otherwise differ but for one chance in 67 million.
 */
export type Fingerprint = number;

/** The largest prime whose products a double holds exactly. */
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

/** An operation that obeys no law. Never 0 or 1, so as a presence it always means "perhaps". */
export function mix(a: number, b: number): Fingerprint {
  return (scramble(scramble(a + 1) ^ b) % (PRIME - 2)) + 2;
}

export function fingerprintOf(text: string): Fingerprint {
  return mix(hashText(text, 0), text.length);
}

export function constant(value: number): Fingerprint {
  return Number.isInteger(value) && value >= 0 && value < PRIME ? value : fingerprintOf(String(value));
}

/** 32 bits. */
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
