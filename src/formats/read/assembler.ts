import type { MetricFamily, MetricType } from '../../model/family.js';
import { labelKey } from '../../model/labels.js';
import { withSuffix } from '../../model/names.js';
import { FamilyBuilder, rolesOf, type SampleOutcome, type PairedSample, type SampleRole } from './family-builder.js';
import { labelsOf } from './label-pairs.js';

/** The adjacent HELP, TYPE and UNIT lines of one name. */
export interface Metadata {
  readonly name: string;
  type?: MetricType;
  help?: string;
  unit?: string;
}

interface Route {
  readonly builder: FamilyBuilder;
  readonly role: SampleRole;
}

/** Each change of type regroups the family's samples, so unlimited changes would take quadratic time. */
const MAX_TYPE_CHANGES = 4;
const SUFFIXES: Partial<Record<MetricType, string>> = { counter: '_total', info: '_info' };

/**
 * Sorts samples into families, in whatever order they and their metadata come. No series is lost: a sample that no
 * typed family can hold goes into an `unknown` family of its own name.
 */
export class Assembler {
  private readonly builders = new Set<FamilyBuilder>();
  private readonly typed = new Map<string, FamilyBuilder>();
  private readonly untyped = new Map<string, FamilyBuilder>();
  private readonly routes = new Map<string, Route>();
  /** By the name on the metadata lines: the family as specified, then the one with or without the suffix. */
  private readonly declared = new Map<string, FamilyBuilder[]>();
  private readonly alternatives = new Map<FamilyBuilder, FamilyBuilder>();
  /** For each sample name that two families share, the label sets so far. They reveal a series that is in both. */
  private readonly sharedNames = new Map<string, Set<string>>();
  private readonly typeChanges = new Map<string, number>();
  private lastName: string | undefined;
  private lastRoute: Route | undefined;

  /** With `openMetrics`, metadata names a counter or info without its suffix, and `_created` belongs to its family. */
  constructor(private readonly openMetrics: boolean) {}

  declare({ name, type, help, unit }: Metadata): void {
    const earlier = this.declared.get(name);
    const builders = type ? this.open(name, type) : (earlier ?? [this.untypedFamily(name)]);
    const bare = earlier?.[0]?.type === 'unknown' ? earlier[0] : undefined;
    for (const builder of builders) {
      builder.help = help ?? (builder.help || (bare?.help ?? ''));
      builder.unit = unit ?? (builder.unit || (bare?.unit ?? ''));
    }
    this.declared.set(name, builders);
    this.lastName = undefined;
  }

  add(sample: PairedSample): SampleOutcome {
    return this.track(sample) ? 'duplicate' : this.place(sample);
  }

  /** The family that takes samples of this name, if a TYPE line has named one. */
  familyFor(sampleName: string): FamilyBuilder | undefined {
    return this.routes.get(sampleName)?.builder;
  }

  /** The families, in the order of their first lines. */
  finish(): MetricFamily[] {
    for (const builder of this.typed.values()) {
      for (const sample of builder.loneCreatedTimes()) this.untypedFamily(sample.name).add('value', sample);
    }
    for (const [specified, alternative] of this.alternatives) {
      if (alternative.drafts.length === 0) this.builders.delete(alternative);
      else if (specified.build().points.length === 0) this.builders.delete(specified);
    }
    for (const [name, untyped] of this.untyped) {
      const typed = this.typed.get(name);
      if (typed?.drafts.length === 0 && this.builders.delete(typed)) untyped.help = typed.help;
    }
    return Array.from(this.builders, (builder) => builder.build());
  }

  private open(name: string, type: MetricType): FamilyBuilder[] {
    const suffix = this.openMetrics ? SUFFIXES[type] : undefined;
    if (suffix === undefined) return [this.typedFamily(name, type)];
    const specified = this.typedFamily(withSuffix(name, suffix), type);
    const otherName = specified.name === name ? name + suffix : name;
    if (this.routes.has(otherName)) return [specified];
    const alternative = this.typedFamily(otherName, type, false);
    this.alternatives.set(specified, alternative);
    return [specified, alternative];
  }

  private typedFamily(name: string, type: MetricType, withCreated = this.openMetrics): FamilyBuilder {
    const previous = this.typed.get(name);
    const changes = (this.typeChanges.get(name) ?? 0) + 1;
    const stays = previous && (previous.type === type || changes > MAX_TYPE_CHANGES);
    const builder = stays ? previous : new FamilyBuilder(type, name);
    const roles = rolesOf(builder, withCreated);
    for (const [sampleName, role] of roles) {
      const other = this.familyFor(sampleName);
      if (other && other !== previous) this.share(sampleName, other);
      this.routes.set(sampleName, { builder, role });
    }
    if (builder === previous) return builder;

    if (previous) this.typeChanges.set(name, changes);
    this.typed.set(name, builder);
    this.builders.add(builder);
    // As in Prometheus, the last TYPE line also applies to the samples before it.
    if (previous) this.regroup(previous);
    for (const sampleName of [name, ...roles.map(([claimed]) => claimed)]) {
      const early = this.untyped.get(sampleName);
      if (early && this.untyped.delete(sampleName)) this.regroup(early);
    }
    return builder;
  }

  private place(sample: PairedSample): SampleOutcome {
    if (sample.name !== this.lastName) {
      this.lastName = sample.name;
      this.lastRoute = this.routes.get(sample.name);
    }
    const route = this.lastRoute;
    const outcome = route?.builder.add(route.role, sample) ?? 'misfit';
    if (outcome !== 'misfit') return outcome;
    if (route && this.share(sample.name, route.builder) && this.track(sample)) return 'duplicate';
    return this.untypedFamily(sample.name).add('value', sample);
  }

  /** Starts to track a name, and tells whether that is new. */
  private share(name: string, holder: FamilyBuilder): boolean {
    if (this.sharedNames.has(name)) return false;
    this.sharedNames.set(name, new Set());
    for (const sample of holder.samples()) if (sample.name === name) this.track(sample);
    return true;
  }

  /** Records a series of a shared name, and tells whether it was there already. */
  private track({ name, pairs }: PairedSample): boolean {
    const seen = this.sharedNames.size > 0 ? this.sharedNames.get(name) : undefined;
    return seen !== undefined && seen.size === seen.add(labelKey(labelsOf(pairs))).size;
  }

  private untypedFamily(name: string): FamilyBuilder {
    let builder = this.untyped.get(name);
    if (!builder) {
      builder = new FamilyBuilder('unknown', name);
      this.untyped.set(name, builder);
      this.builders.add(builder);
    }
    return builder;
  }

  /** Removes a family, and places its samples again. */
  private regroup(builder: FamilyBuilder): void {
    this.builders.delete(builder);
    for (const [name] of rolesOf(builder, true)) if (this.familyFor(name) === builder) this.routes.delete(name);
    this.lastName = undefined;
    for (const sample of builder.samples()) {
      this.track(sample);
      this.place(sample);
    }
  }
}
