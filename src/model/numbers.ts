import type { Bound } from './family.js';

/** A number as both text formats write it, which is also how prom-client spells a bound. */
export function formatNumber(value: number): string {
  if (value === Infinity) return '+Inf';
  return value === -Infinity ? '-Inf' : String(value);
}

const DECIMAL = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;
const INFINITE = /^[+-]?inf(?:inity)?$/i;

/** Reads a sample value as Prometheus does. Returns `undefined` for text that would fail the scrape. */
export function parseNumber(text: string): number | undefined {
  const whole = smallWholeNumber(text);
  if (whole !== undefined) return whole;
  if (DECIMAL.test(text)) {
    const value = Number(text);
    return Number.isFinite(value) ? value : undefined;
  }
  if (INFINITE.test(text)) return text.startsWith('-') ? -Infinity : Infinity;
  return text.toLowerCase() === 'nan' ? NaN : undefined;
}

/** The spelling that Prometheus gives a bound when it reads protobuf, and from version 3 on in every format. */
export function canonicalBoundText(value: number): string {
  if (!Number.isFinite(value)) return formatNumber(value);
  if (value === 0) return '0.0';
  const [digits = '', power = ''] = value.toExponential().split('e');
  const exponent = Number(power);
  if (exponent < -4 || exponent >= 6) return `${digits}e${power.charAt(0)}${power.slice(1).padStart(2, '0')}`;
  return Number.isInteger(value) ? `${value}.0` : String(value);
}

/** A bound spelled as prom-client spells it. */
export function boundOf(value: number): Bound {
  return { value, text: formatNumber(value) };
}

/** A bound with the spelling that it was given, if that is a number at all. */
export function parseBound(text: string): Bound | undefined {
  const value = parseNumber(text) ?? NaN;
  return Number.isNaN(value) ? undefined : { value, text };
}

export const INFINITE_BOUND: Bound = Object.freeze(boundOf(Infinity));

/** Most values are counts, and adding up their digits is several times faster than a pattern and `Number`. */
function smallWholeNumber(text: string): number | undefined {
  if (text.length === 0 || text.length > 15) return undefined;
  let value = 0;
  for (let at = 0; at < text.length; at++) {
    const digit = text.charCodeAt(at) - 0x30;
    if (digit < 0 || digit > 9) return undefined;
    value = value * 10 + digit;
  }
  return value;
}
