import type { StoredFamily } from './stored-family.js';
import { wordsOf } from './words.js';

export interface Unit {
  readonly name: string;
  /** What it measures. An unknown unit is its own dimension. */
  readonly dimension: string;
  /** How many of the dimension's smallest unit it holds. Absent when that is unclear: a kilobyte is 1000 or 1024 bytes. */
  readonly size?: number;
  /** Only the help text names it. */
  readonly fromHelp?: boolean;
}

/** For each dimension: a unit's name and its other spellings, with its size (0 when it has no fixed size). */
const SPELLINGS: Readonly<Record<string, Readonly<Record<string, number>>>> = {
  time: {
    'nanoseconds nanosecond nanos nsec ns': 1,
    'microseconds microsecond micros usec usecs us': 1e3,
    'milliseconds millisecond millis msec msecs ms': 1e6,
    'seconds second secs sec s': 1e9,
    'minutes minute mins': 60e9,
    'hours hour': 3600e9,
    'days day': 86_400e9,
    'jiffies ticks': 0,
  },
  size: {
    bits: 1,
    'bytes byte octets': 8,
    'kilobytes kbytes kb': 0,
    'kibibytes kib': 2 ** 13,
    'megabytes mbytes mb': 0,
    'mebibytes mib': 2 ** 23,
    'gigabytes gb': 0,
    'gibibytes gib': 2 ** 33,
  },
  cpu: { nanocores: 1, millicores: 1e6, 'cores core': 1e9 },
  share: { 'percent percentage pct': 1, 'ratio fraction': 100 },
  temperature: { celsius: 0, fahrenheit: 0, kelvin: 0 },
  frequency: { 'hertz hz': 1, 'kilohertz khz': 1e3, 'megahertz mhz': 1e6 },
  length: { millimeters: 1, 'meters metres': 1e3, 'kilometers km': 1e6 },
  mass: { grams: 1, 'kilograms kg': 1e3 },
  energy: { joules: 1, kwh: 3.6e6 },
  power: { milliwatts: 1, watts: 1e3, kilowatts: 1e6 },
  voltage: { millivolts: 1, volts: 1e3 },
  current: { milliamperes: 1, 'amperes amps': 1e3 },
  money: { cents: 0, dollars: 0, euros: 0 },
};

const UNITS = new Map<string, Unit>(
  Object.entries(SPELLINGS).flatMap(([dimension, units]) =>
    Object.entries(units).flatMap(([line, size]) => {
      const spellings = line.split(' ');
      return spellings.map(
        (word) => [word, { name: spellings[0] ?? word, dimension, size: size || undefined }] as const,
      );
    }),
  ),
);

export function unitNamed(word: string): Unit | undefined {
  return UNITS.get(word.toLowerCase());
}

/** These are units only at the end of a name: elsewhere `us` is a country and `ns` a namespace. */
const ONLY_LAST = new Set(['s', 'us', 'ns', 'second', 'sec']);
/** These are units only after `per` or on their own: in a name, `hour` and `core` usually mean one of several. */
const NEVER_IN_NAMES = new Set(['minute', 'hour', 'day', 'core']);

function unitAt(words: readonly string[], index: number): Unit | undefined {
  const word = words[index] ?? '';
  const last = index === words.length - (words.at(-1) === 'total' ? 2 : 1);
  return words[index - 1] === 'per' || NEVER_IN_NAMES.has(word) || (ONLY_LAST.has(word) && !last)
    ? undefined
    : UNITS.get(word);
}

/** The words that say what is measured: all but units and `total`. */
export function withoutUnits(words: readonly string[]): string[] {
  return words.filter((word, index) => word !== 'total' && !unitAt(words, index));
}

/** The unit that a family declares, or else the one in its name, or else the only one in its help. */
export function unitOf({ unit, name, help }: StoredFamily): Unit | undefined {
  if (unit) return unitNamed(unit) ?? { name: unit, dimension: unit };
  return unitInName(wordsOf(name)) ?? unitInHelp(help);
}

function unitInName(words: readonly string[]): Unit | undefined {
  const unit = words.map((_, index) => unitAt(words, index)).findLast((each) => each !== undefined);
  const per = words.includes('per') ? unitNamed(words[words.indexOf('per') + 1] ?? '') : undefined;
  if (!per) return unit;
  const { name, dimension, size } = unit ?? { name: 'units', dimension: 'count', size: 1 };
  return {
    name: `${name} per ${per.name}`,
    dimension: `${dimension} per ${per.dimension}`,
    size: size && per.size && size / per.size,
  };
}

export function unitInHelp(help: string): Unit | undefined {
  const words = wordsOf(help);
  // "In the last 5 minutes" gives a period, not a unit.
  const units = words.flatMap((word, index) =>
    word === 's' || /^(\d+|last|every|each|a)$/.test(words[index - 1] ?? '') ? [] : (unitAt(words, index) ?? []),
  );
  const [first] = units;
  return first && units.every(({ name }) => name === first.name) ? { ...first, fromHelp: true } : undefined;
}
