import { labelValue } from '../../../model/labels.js';
import { ANY, type Binary } from '../../queries/promql/syntax.js';
import { mix } from './fingerprint.js';
import type { LabelSet, LabelSets } from './label-sets.js';
import { both } from './presence.js';
import { type SeriesGroup, groupSeries, UNKNOWN_LABELS, type ResultSeries } from './series.js';

export type Signature = (series: ResultSeries) => LabelSet;

/** The labels by which an operator pairs series. */
export function signatureOf({ matching }: Binary, sets: LabelSets): Signature {
  const names = matching?.labels.map(({ text }) => text) ?? [];
  const project = matching?.keyword === 'on' ? sets.keeping(names) : sets.dropping(names);
  if (matching?.keyword !== 'on' || !names.includes('__name__')) return ({ set }) => project(set);
  return ({ name, set }) => sets.with(project(set), [['__name__', name]]);
}

export interface Partner {
  readonly signature: LabelSet;
  readonly members: SeriesGroup;
}

/** The series of one operand of a join, indexed by signature. */
export class Partners {
  private readonly exact = new Map<LabelSet, [Partner]>();
  private readonly all: Partner[] = [];
  private readonly inexact: Partner[] = [];

  constructor(
    series: readonly ResultSeries[],
    private readonly signatureOf: Signature,
  ) {
    for (const [open, part] of groupSeries(series, hasUnknownLabels)) {
      for (const [signature, members] of groupSeries(part, signatureOf)) {
        const partner = { signature, members };
        this.all.push(partner);
        if (open || signature.hasWildcard) this.inexact.push(partner);
        if (!open) this.exact.set(signature, [partner]);
      }
    }
  }

  groups(): SeriesGroup[] {
    return this.all.map(({ members }) => members);
  }

  of(series: ResultSeries): readonly Partner[] {
    const signature = this.signatureOf(series);
    const open = hasUnknownLabels(series);
    const exact = open ? undefined : this.exact.get(signature);
    if (exact) return exact;
    return (open || signature.hasWildcard ? this.all : this.inexact)
      .filter(
        (other) =>
          fits(signature, other.signature, hasUnknownLabels(other.members[0])) &&
          fits(other.signature, signature, open),
      )
      .map((other) => (open || hasUnknownLabels(other.members[0]) ? keyed(other, signature) : other));
  }
}

export function hasUnknownLabels({ flags }: ResultSeries): boolean {
  return (flags & UNKNOWN_LABELS) !== 0;
}

/** Whether `b` could have each label of `a`. */
function fits(a: LabelSet, b: LabelSet, bHasUnknownLabels: boolean): boolean {
  return Object.entries(a.labels).every(([name, value]) => {
    const other = labelValue(b.labels, name);
    return other === '' ? bHasUnknownLabels : other === value || other.includes(ANY) || value.includes(ANY);
  });
}

/** Makes the partner depend on the join key, because another service has a different series for each key. */
function keyed(partner: Partner, signature: LabelSet): Partner {
  const key = mix(signature.fingerprint, partner.signature.fingerprint);
  const members = partner.members.map((one) =>
    hasUnknownLabels(one)
      ? { ...one, value: mix(one.value, key), presence: both(one.presence, mix(key, one.value)) }
      : { ...one, presence: both(one.presence, key) },
  );
  return { ...partner, members: members as SeriesGroup };
}
