import { PrombridgeError, quote } from '../model/errors.js';
import type { AnyPoint, Exemplar, MetricFamily } from '../model/family.js';
import { isSealed, type Labels, setLabel } from '../model/labels.js';
import { isLegacyLabelName, isLegacyMetricName } from '../model/names.js';
import { POINTS_PER_STEP, type Steps } from '../model/steps.js';
import type { Escaping } from './format.js';

type Scheme = Exclude<Escaping, 'allow-utf-8'>;

/** Rewrites the names that are outside the legacy character set. Families that have none are returned as they are. */
export function* escapeFamilies(families: readonly MetricFamily[], escaping: Escaping): Steps<readonly MetricFamily[]> {
  if (escaping === 'allow-utf-8') return families;
  const escaped: MetricFamily[] = [];
  const spellings = new Map<string, string>();
  let seen = 0;
  for (const family of families) {
    const name = escapeName(family.name, escaping, isLegacyMetricName);
    const other = spellings.get(name) ?? family.name;
    if (other !== family.name) throw clash('metrics', other, family.name, name);
    spellings.set(name, family.name);

    let points: AnyPoint[] | undefined;
    for (let i = 0; i < family.points.length; i++) {
      const point = family.points[i] as AnyPoint;
      if (needsEscaping(point)) (points ??= family.points.slice())[i] = escapePoint(point, escaping);
      if (++seen % POINTS_PER_STEP === 0) yield;
    }
    const same = name === family.name && !points;
    escaped.push(same ? family : ({ ...family, name, points: points ?? family.points } as MetricFamily));
  }
  return escaped;
}

function escapeName(name: string, scheme: Scheme, isLegacy: (name: string) => boolean): string {
  if (isLegacy(name)) return name;
  const escaped = name.replace(/[^a-zA-Z]/gu, (character, at: number) => {
    if (character === '_') return scheme === 'underscores' ? '_' : '__';
    if (isLegacy(at === 0 ? character : `a${character}`)) return character;
    if (scheme === 'values') return `_${(character.codePointAt(0) ?? 0).toString(16)}_`;
    if (scheme === 'dots') return character === '.' ? '_dot_' : '__';
    return '_';
  });
  return scheme === 'values' ? `U__${escaped}` : escaped;
}

function needsEscaping(point: AnyPoint): boolean {
  if (hasOddName(point.labels)) return true;
  if ('exemplar' in point && point.exemplar) return hasOddName(point.exemplar.labels);
  if (!('buckets' in point)) return false;
  for (const { exemplar } of point.buckets) if (exemplar && hasOddName(exemplar.labels)) return true;
  return false;
}

function hasOddName(labels: Labels): boolean {
  if (isSealed(labels)) return false;
  for (const name in labels) if (!isLegacyLabelName(name)) return true;
  return false;
}

function escapePoint(point: AnyPoint, scheme: Scheme): AnyPoint {
  const escapeExemplar = (exemplar: Exemplar | undefined): Exemplar | undefined =>
    exemplar && { ...exemplar, labels: escapeLabels(exemplar.labels, scheme) };
  return {
    ...point,
    labels: escapeLabels(point.labels, scheme),
    ...('exemplar' in point && { exemplar: escapeExemplar(point.exemplar) }),
    ...('buckets' in point && {
      buckets: point.buckets.map((bucket) => ({ ...bucket, exemplar: escapeExemplar(bucket.exemplar) })),
    }),
  };
}

function escapeLabels(labels: Labels, scheme: Scheme): Labels {
  const escaped: Record<string, string> = {};
  const spellings = new Map<string, string>();
  for (const [name, value] of Object.entries(labels)) {
    const spelled = escapeName(name, scheme, isLegacyLabelName);
    const other = spellings.get(spelled);
    if (other !== undefined) throw clash('labels', other, name, spelled);
    spellings.set(spelled, name);
    setLabel(escaped, spelled, value);
  }
  return escaped;
}

function clash(kind: string, first: string, second: string, escaped: string): PrombridgeError {
  return new PrombridgeError(
    'PROMBRIDGE_ESCAPING_CONFLICT',
    `the ${kind} ${quote(first)} and ${quote(second)} would both be written ${quote(escaped)}. Rename one of them.`,
  );
}
