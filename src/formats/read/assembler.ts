import type { MetricFamily, MetricType } from '../../model/family.js';
import { labelKey } from '../../model/labels.js';
import { withSuffix } from '../../model/names.js';
import { FamilyBuilder, rolesOf, type SampleOutcome, type PairedSample, type SampleRole } from './family-builder.js';
import { labelsOf } from './label-pairs.js';

/** What the HELP, TYPE and UNIT lines that stand together say of one name. */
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

/** Each change sorts a family's samples anew, so a page that never stops changing one would take quadratic time. */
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
  /** By the name on the metadata lines: the family as specified, then the one that a sloppy page may mean. */
  private readonly declared = new Map<string, FamilyBuilder[]>();
  private readonly alternatives = new Map<FamilyBuilder, FamilyBuilder>();
  /** The label sets so far of each sample name that two families share, to find a series that both are given. */
  private readonly contested = new Map<string, Set<string>>();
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
    for (const [name, misfits] of this.untyped) {
      const namesake = this.typed.get(name);
      if (namesake?.drafts.length === 0 && this.builders.delete(namesake)) misfits.help = namesake.help;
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
      const rival = this.familyFor(sampleName);
      if (rival && rival !== previous) this.contest(sampleName, rival);
      this.routes.set(sampleName, { builder, role });
    }
    if (builder === previous) return builder;

    if (previous) this.typeChanges.set(name, changes);
    this.typed.set(name, builder);
    this.builders.add(builder);
    // As in Prometheus, the last TYPE line holds for samples that came before it too.
    if (previous) this.dissolve(previous);
    for (const sampleName of [name, ...roles.map(([claimed]) => claimed)]) {
      const early = this.untyped.get(sampleName);
      if (early && this.untyped.delete(sampleName)) this.dissolve(early);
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
    if (route && this.contest(sample.name, route.builder) && this.track(sample)) return 'duplicate';
    return this.untypedFamily(sample.name).add('value', sample);
  }

  /** Starts to track a name, and tells whether that is new. */
  private contest(name: string, holder: FamilyBuilder): boolean {
    if (this.contested.has(name)) return false;
    this.contested.set(name, new Set());
    for (const sample of holder.samples()) if (sample.name === name) this.track(sample);
    return true;
  }

  /** Notes a series of a contested name, and tells whether it was there already. */
  private track({ name, pairs }: PairedSample): boolean {
    const seen = this.contested.size > 0 ? this.contested.get(name) : undefined;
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

  /** Drops a family, and sorts its samples anew. */
  private dissolve(builder: FamilyBuilder): void {
    this.builders.delete(builder);
    for (const [name] of rolesOf(builder, true)) if (this.familyFor(name) === builder) this.routes.delete(name);
    this.lastName = undefined;
    for (const sample of builder.samples()) {
      this.track(sample);
      this.place(sample);
    }
  }
}
