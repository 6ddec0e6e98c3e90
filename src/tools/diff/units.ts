import { knownBounds } from './profile.js';
import type { StoredFamily } from './stored-family.js';
import { wordsOf } from './words.js';

export interface Unit {
  readonly name: string;
  /** What it measures. A unit that we do not know is a dimension of its own. */
  readonly dimension: string;
  /** Only the help text names it. */
  readonly fromHelp?: boolean;
}

/** Each unit's name, then its other spellings. */
const SPELLINGS: Readonly<Record<string, readonly string[]>> = {
  time: [
    'nanoseconds nanosecond nanos nsec ns',
    'microseconds microsecond micros usec usecs us',
    'milliseconds millisecond millis msec msecs ms',
    'seconds second secs sec s',
    'minutes mins',
    'hours',
    'days',
    'jiffies ticks',
  ],
  size: [
    'bits',
    'bytes byte octets',
    'kilobytes kbytes kb',
    'kibibytes kib',
    'megabytes mbytes mb',
    'mebibytes mib',
    'gigabytes gb',
    'gibibytes gib',
  ],
  share: ['ratio fraction', 'percent percentage pct'],
  temperature: ['celsius', 'fahrenheit', 'kelvin'],
  frequency: ['hertz hz', 'kilohertz khz', 'megahertz mhz'],
  length: ['millimeters', 'meters metres', 'kilometers km'],
  mass: ['grams', 'kilograms kg'],
  energy: ['joules', 'kwh'],
  power: ['milliwatts', 'watts', 'kilowatts'],
  voltage: ['millivolts', 'volts'],
  current: ['milliamperes', 'amperes amps'],
  money: ['cents', 'dollars', 'euros'],
};

const UNITS = new Map<string, Unit>(
  Object.entries(SPELLINGS).flatMap(([dimension, units]) =>
    units.flatMap((line) => {
      const spellings = line.split(' ');
      return spellings.map((word) => [word, { name: spellings[0] ?? word, dimension }] as const);
    }),
  ),
);

/** These are units only at the end of a name: elsewhere `us` is a country and `ns` a namespace. */
const ONLY_LAST = new Set(['s', 'us', 'ns', 'second', 'sec']);

function unitAt(words: readonly string[], index: number): Unit | undefined {
  const word = words[index] ?? '';
  const last = index === words.length - (words.at(-1) === 'total' ? 2 : 1);
  return words[index - 1] === 'per' || (ONLY_LAST.has(word) && !last) ? undefined : UNITS.get(word);
}

/** The words that say what is measured, without those that say in which unit or that it is a total. */
export function withoutUnits(words: readonly string[]): string[] {
  return words.filter((word, index) => word !== 'total' && !unitAt(words, index));
}

/** The unit that a family declares, or else the one in its name, or else the only one in its help. */
export function unitOf({ unit, name, help }: StoredFamily): Unit | undefined {
  if (unit) return UNITS.get(unit.toLowerCase()) ?? { name: unit, dimension: unit };
  const named = wordsOf(name).map((_, index, words) => unitAt(words, index));
  return named.findLast((each) => each !== undefined) ?? unitInHelp(wordsOf(help));
}

function unitInHelp(words: readonly string[]): Unit | undefined {
  // "In the last 5 minutes" gives a period, not a unit.
  const units = words.flatMap((word, index) =>
    word === 's' || /^(\d+|last|every|each|a)$/.test(words[index - 1] ?? '') ? [] : (unitAt(words, index) ?? []),
  );
  const [first] = units;
  return first && units.every(({ name }) => name === first.name) ? { ...first, fromHelp: true } : undefined;
}

const STEPS = [1e3, 1e6, 1e9, 2 ** 10, 2 ** 20].flatMap((step) => [step, 1 / step]);

/** The step between two units that turns most old bounds into new ones, and more of them than stayed as they were. */
export function rescaling(before: StoredFamily, after: StoredFamily): number | undefined {
  const boundsOf = (family: StoredFamily): number[] =>
    (knownBounds(family) ?? []).map(({ value }) => value).filter((value) => value !== 0 && Number.isFinite(value));
  const rounded = (value: number): string => value.toPrecision(9);
  const [old, next] = [boundsOf(before), new Set(boundsOf(after).map(rounded))];
  const fitting = (step: number): number => old.filter((value) => next.has(rounded(value * step))).length;
  const toBeat = Math.max(1, Math.min(old.length, next.size) / 2, fitting(1));
  return toBeat >= old.length ? undefined : STEPS.find((step) => fitting(step) > toBeat);
}
