/**
 * The ratio between neighbouring bounds for the schemas 1 to 8, rounded as Prometheus has it. Its bounds are not the
 * correctly rounded powers of two, so `2 ** x` and `Math.log2` would put a value that equals a bound one bucket off.
 */
const GROWTH = [
  1.414213562373095, 1.189207115002721, 1.0905077326652577, 1.0442737824274138, 1.0218971486541166, 1.0108892860517005,
  1.0054299011128027, 1.0027112750502025,
];

/** By schema, the bounds from 1 up to but not including 2. Built on first use. */
const octaves: (readonly number[])[] = [[1]];

const bits = new DataView(new ArrayBuffer(8));
const SMALLEST_NORMAL = 2 ** -1022;

/** The index of the bucket that holds `magnitude`, which is finite and above 0. */
export function nativeIndex(magnitude: number, schema: number): number {
  const subnormal = magnitude < SMALLEST_NORMAL;
  bits.setFloat64(0, subnormal ? magnitude * 2 ** 64 : magnitude);
  const high = bits.getUint32(0);
  const exponent = (high >>> 20) - 1023 - (subnormal ? 64 : 0);
  bits.setUint32(0, (high & 0xfffff) | (1023 << 20));
  const mantissa = bits.getFloat64(0);

  const bounds = octave(Math.max(schema, 0));
  let first = 0;
  for (let last = bounds.length; first < last;) {
    const middle = (first + last) >> 1;
    if ((bounds[middle] ?? 2) < mantissa) first = middle + 1;
    else last = middle;
  }
  return coarserIndex(exponent * bounds.length + first, Math.max(-schema, 0));
}

/** Where a bucket goes when the schema is lowered by `steps`: each step merges pairs. */
export function coarserIndex(index: number, steps: number): number {
  return (index + (1 << steps) - 1) >> steps;
}

function octave(schema: number): readonly number[] {
  return (octaves[schema] ??= octave(schema - 1).flatMap((bound) => [bound, bound * (GROWTH[schema - 1] ?? 1)]));
}
