import type { Bound } from '../../model/family.js';
import { labelValue, setLabel, type Labels } from '../../model/labels.js';

/** One label. A reader reuses these objects, since an exposition repeats a few labels many times. */
export interface LabelPair {
  readonly name: string;
  readonly value: string;
  /** 0 for an empty value, which does not count towards a series' identity. */
  readonly hash: number;
  /** The value as an `le` or `quantile`, once it has been read as one. */
  bound: Bound | undefined;
}

// Unpredictable, so that no input can be crafted to cause hash collisions.
const SEED = Math.floor(Math.random() * 2 ** 32) | 0;
const SMALL_INTEGER = 2 ** 30 - 1;

export function labelPair(name: string, value: string): LabelPair {
  const hash = value === '' ? 0 : mix(mix(SEED, name) + 1, value) & SMALL_INTEGER;
  return { name, value, hash, bound: undefined };
}

function mix(seed: number, text: string): number {
  let hash = seed;
  for (let index = 0; index < text.length; index++) {
    hash = Math.imul(hash ^ text.charCodeAt(index), 0x5bd1e995);
    hash ^= hash >>> 15;
  }
  return Math.imul(hash, 0x2c1b3c6d) ^ (hash >>> 13);
}

export function pairsOf(labels: Labels): LabelPair[] {
  return Object.entries(labels).map(([name, value]) => labelPair(name, value));
}

export function labelsOf(pairs: readonly LabelPair[]): Labels {
  const labels: Record<string, string> = {};
  for (const { name, value } of pairs) setLabel(labels, name, value);
  return labels;
}

/**
 * Points by label set, where order and empty values do not count. Adding up the pairs' hashes avoids building
 * a sorted key for each sample, which would take most of the time and memory of a large read.
 */
export class PointIndex<P extends { readonly labels: Labels }> {
  readonly points: P[] = [];
  /** Open addressing. Each slot is a hash and then a point's position plus one, or two zeros. */
  private slots = new Int32Array(8);
  private lastPairs: readonly LabelPair[] = [];
  private lastPoint: P | undefined;

  constructor(private readonly create: (labels: Labels) => P) {}

  /** The point with these labels, leaving out `except`. It is made if it is new. */
  pointFor(all: readonly LabelPair[], except?: LabelPair): P {
    if (this.lastPoint && sameItems(all, except, this.lastPairs)) return this.lastPoint;
    const pairs = except ? all.filter((pair) => pair !== except) : all;
    let hash = 0;
    for (const pair of pairs) hash = (hash + pair.hash) & SMALL_INTEGER;
    this.lastPairs = pairs;
    return (this.lastPoint = this.lookUp(hash, pairs));
  }

  private lookUp(hash: number, pairs: readonly LabelPair[]): P {
    const { slots, points } = this;
    const mask = slots.length - 1;
    let slot = (hash * 2) & mask;
    for (; slots[slot + 1] !== 0; slot = (slot + 2) & mask) {
      const known = slots[slot] === hash ? points[(slots[slot + 1] ?? 0) - 1] : undefined;
      if (known && sameSeries(pairs, known.labels)) return known;
    }
    const point = this.create(labelsOf(pairs));
    slots[slot] = hash;
    slots[slot + 1] = points.push(point);
    if (points.length * 4 > slots.length) this.slots = doubled(slots);
    return point;
  }
}

function doubled(old: Int32Array): Int32Array<ArrayBuffer> {
  const slots = new Int32Array(old.length * 2);
  const mask = slots.length - 1;
  for (let from = 0; from < old.length; from += 2) {
    if (old[from + 1] === 0) continue;
    const hash = old[from] ?? 0;
    let slot = (hash * 2) & mask;
    while (slots[slot + 1] !== 0) slot = (slot + 2) & mask;
    slots[slot] = hash;
    slots[slot + 1] = old[from + 1] ?? 0;
  }
  return slots;
}

function sameItems(all: readonly LabelPair[], except: LabelPair | undefined, known: readonly LabelPair[]): boolean {
  let matched = 0;
  for (const pair of all) if (pair !== except && pair !== known[matched++]) return false;
  return matched === known.length;
}

function sameSeries(pairs: readonly LabelPair[], labels: Labels): boolean {
  return (
    pairs.every(({ name, value }) => labelValue(labels, name) === value) &&
    pairs.filter(({ value }) => value !== '').length === Object.values(labels).filter((value) => value !== '').length
  );
}
