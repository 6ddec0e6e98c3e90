import type { Bound, Bucket, Exemplar, MetricFamily, MetricType, Quantile, State } from '../../model/family.js';
import type { Labels } from '../../model/labels.js';
import { parseBound } from '../../model/numbers.js';
import { createdName, reservedLabel, sampleNames, samplesOf } from '../../model/samples.js';
import { pairsOf, PointIndex, type LabelPair } from './label-pairs.js';

export interface PairedSample {
  readonly name: string;
  readonly pairs: readonly LabelPair[];
  readonly value: number;
  readonly timestampMs: number | undefined;
  readonly exemplar: Exemplar | undefined;
}

/** The part that a sample plays in its family. `member` is a bucket, a quantile or a state. */
export type SampleRole = 'value' | 'member' | 'sum' | 'count' | 'createdSeconds';

/** The role of each sample name of a family. `family.name` includes `_total` or `_info`. */
export function rolesOf(family: { type: MetricType; name: string }, withCreated: boolean): [string, SampleRole][] {
  const names = sampleNames(family);
  const roles: SampleRole[] = names.length > 1 || family.type === 'stateset' ? ['member', 'sum', 'count'] : ['value'];
  const entries = names.map((name, index): [string, SampleRole] => [name, roles[index] ?? 'value']);
  const hasCreated = withCreated && ['counter', 'histogram', 'summary'].includes(family.type);
  return hasCreated ? [...entries, [createdName(family), 'createdSeconds']] : entries;
}

/**
 * `duplicate`: the series was given before, and its first value stays. `later`: likewise, but under another
 * timestamp, as OpenMetrics allows. `misfit`: the family's type cannot hold this sample.
 */
export type SampleOutcome = 'added' | 'duplicate' | 'later' | 'misfit';

/** A point of any type, while its samples are being read. */
export interface PointDraft extends Partial<Record<Exclude<SampleRole, 'member'>, number>> {
  readonly labels: Labels;
  timestampMs?: number;
  exemplar?: Exemplar;
  buckets?: Bucket[];
  quantiles?: Quantile[];
  states?: State[];
}

/** Gathers one family's samples into points. */
export class FamilyBuilder {
  help = '';
  unit = '';
  private readonly index: PointIndex<PointDraft>;
  private readonly memberLabel: string | undefined;
  /** The members' label values, kept only for state sets and for points whose bounds came out of order. */
  private readonly unordered = new Map<PointDraft, Set<string>>();

  constructor(
    readonly type: MetricType,
    readonly name: string,
  ) {
    this.memberLabel = reservedLabel(this);
    this.index = new PointIndex(draftMaker(type));
  }

  get drafts(): readonly PointDraft[] {
    return this.index.points;
  }

  add(role: SampleRole, sample: PairedSample): SampleOutcome {
    const { memberLabel } = this;
    const member = memberLabel === undefined ? undefined : sample.pairs.find(({ name }) => name === memberLabel);
    if (role === 'member') return member ? this.addMember(member, sample) : 'misfit';
    if (member || (this.type === 'info' && sample.value !== 1)) return 'misfit';

    const known = this.drafts.length;
    const draft = this.index.pointFor(sample.pairs);
    if (this.type === 'info' ? known === this.drafts.length : draft[role] !== undefined) return repeat(draft, sample);
    if (this.type !== 'info') draft[role] = sample.value;
    if (sample.exemplar && this.type === 'counter' && role === 'value') draft.exemplar = sample.exemplar;
    return stamp(draft, sample);
  }

  /** The family, without `loneCreatedTimes`. */
  build(): MetricFamily {
    const { type, name, help, unit } = this;
    for (const draft of this.unordered.keys()) {
      draft.buckets?.sort((a, b) => a.le.value - b.le.value);
      draft.quantiles?.sort((a, b) => a.quantile.value - b.quantile.value);
    }
    const points = type === 'counter' ? this.drafts.filter(({ value }) => value !== undefined) : this.drafts;
    // `draftMaker` and `add` give each draft just the fields that its type's points have.
    return { type, name, help, ...(unit !== '' && { unit }), points } as MetricFamily;
  }

  /** A counter's `_created` samples that have no matching value, and so cannot be part of a point. */
  *loneCreatedTimes(): Generator<PairedSample> {
    if (this.type !== 'counter') return;
    for (const { labels, value, createdSeconds, timestampMs } of this.drafts) {
      if (value !== undefined || createdSeconds === undefined) continue;
      yield {
        name: createdName(this),
        pairs: pairsOf(labels),
        value: createdSeconds,
        timestampMs,
        exemplar: undefined,
      };
    }
  }

  /** Every sample that was added. */
  *samples(): Generator<PairedSample> {
    yield* this.loneCreatedTimes();
    for (const { name, labels, value, timestampMs, exemplar } of samplesOf(this.build())) {
      yield { name, pairs: pairsOf(labels), value, timestampMs, exemplar };
    }
  }

  private addMember(member: LabelPair, sample: PairedSample): SampleOutcome {
    const { value, exemplar } = sample;
    const bound = this.type === 'stateset' ? undefined : boundIn(member);
    if (!bound && (this.type !== 'stateset' || member.value === '' || (value !== 0 && value !== 1))) return 'misfit';

    const draft = this.index.pointFor(sample.pairs, member);
    if (!this.isNewMember(draft, member.value, bound)) return repeat(draft, sample);
    if (!bound) draft.states?.push({ name: member.value, enabled: value === 1 });
    else if (draft.buckets)
      draft.buckets.push(exemplar ? { le: bound, count: value, exemplar } : { le: bound, count: value });
    else draft.quantiles?.push({ quantile: bound, value });
    return stamp(draft, sample);
  }

  private isNewMember(draft: PointDraft, text: string, bound: Bound | undefined): boolean {
    let seen = this.unordered.size > 0 ? this.unordered.get(draft) : undefined;
    if (!seen) {
      const last = draft.buckets?.at(-1)?.le ?? draft.quantiles?.at(-1)?.quantile;
      if (bound && (!last || last.value < bound.value)) return true;
      seen = new Set(draft.buckets?.map(({ le }) => le.text) ?? draft.quantiles?.map(({ quantile }) => quantile.text));
      this.unordered.set(draft, seen);
    }
    return seen.size < seen.add(text).size;
  }
}

function draftMaker(type: MetricType): (labels: Labels) => PointDraft {
  switch (type) {
    case 'histogram':
    case 'gaugehistogram':
      return (labels) => ({ labels, buckets: [] });
    case 'summary':
      return (labels) => ({ labels, quantiles: [] });
    case 'stateset':
      return (labels) => ({ labels, states: [] });
    case 'info':
      return (labels) => ({ labels });
    default:
      return (labels) => ({ labels, value: undefined });
  }
}

function boundIn(pair: LabelPair): Bound | undefined {
  return (pair.bound ??= parseBound(pair.value));
}

function stamp(draft: PointDraft, { timestampMs }: PairedSample): SampleOutcome {
  if (timestampMs !== undefined) draft.timestampMs ??= timestampMs;
  return 'added';
}

function repeat(draft: PointDraft, { timestampMs }: PairedSample): SampleOutcome {
  return timestampMs === undefined || draft.timestampMs === undefined ? 'duplicate' : 'later';
}
