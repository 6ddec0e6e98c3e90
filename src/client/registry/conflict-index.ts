import type { Definition } from '../metrics/definition.js';
import { PrombridgeError, quote } from '../../model/errors.js';
import { labelKey, labelText } from '../../model/labels.js';
import { createdName, sampleNames } from '../../model/samples.js';

/** The metrics that are served as one family. */
interface Entry {
  readonly served: string;
  readonly first: Definition;
  /** By the key of the labels that their views set. */
  readonly members: Map<string, Definition>;
  /** How many members get each label from their view, and how many declare it. */
  readonly fixed: Map<string, number>;
  readonly declared: Map<string, number>;
}

/**
 * Indexes the registry's own metrics, so that a conflict between them throws when registering and not during a scrape.
 */
export class ConflictIndex {
  private readonly families = new Map<string, Entry>();
  private readonly bySampleName = new Map<string, Entry>();

  /** Adds a metric under the names that it is served by, or throws and adds nothing. */
  add(metric: Definition, names: readonly string[]): void {
    for (const name of names) this.check(metric, name);
    for (const served of names) {
      const entry = this.families.get(served) ?? this.open(served, metric);
      entry.members.set(labelKey(metric.fixedLabels), metric);
      countLabels(entry, metric, 1);
    }
  }

  remove(metric: Definition, names: readonly string[]): void {
    for (const served of names) {
      const entry = this.families.get(served);
      if (!entry?.members.delete(labelKey(metric.fixedLabels))) continue;
      countLabels(entry, metric, -1);
      if (entry.members.size > 0) continue;
      this.families.delete(served);
      for (const name of writtenNames(entry.first, served)) {
        if (this.bySampleName.get(name) === entry) this.bySampleName.delete(name);
      }
    }
  }

  names(): Iterable<string> {
    return this.families.keys();
  }

  private open(served: string, first: Definition): Entry {
    const entry: Entry = { served, first, members: new Map(), fixed: new Map(), declared: new Map() };
    this.families.set(served, entry);
    for (const name of writtenNames(first, served)) {
      if (!this.bySampleName.has(name)) this.bySampleName.set(name, entry);
    }
    return entry;
  }

  private check(metric: Definition, served: string): void {
    const key = labelKey(metric.fixedLabels);
    const entry = this.families.get(served);
    if (entry) checkJoin(entry, metric, key);
    for (const name of writtenNames(metric, served)) {
      const owner = this.bySampleName.get(name);
      const other = owner === entry ? undefined : owner?.members.get(key);
      if (other && sameLabelNames(other, metric)) {
        const reason = `${describeMetric(other)} and ${describeMetric(metric)} would both write the series ${quote(name)}.`;
        throw new PrombridgeError('PROMBRIDGE_NAME_CONFLICT', `${reason} Rename one of them.`);
      }
    }
  }
}

/** What messages call one of the registry's own metrics. */
export function describeMetric({ type, name, fixedLabels }: Definition): string {
  const labels = labelText(fixedLabels);
  return `${type} ${quote(name)}${labels && ` under {${labels}}`}`;
}

function writtenNames({ type, created }: Definition, name: string): string[] {
  return [...sampleNames({ type, name }), ...(created ? [createdName({ type, name })] : [])];
}

function checkJoin({ served, first, members, fixed, declared }: Entry, metric: Definition, key: string): void {
  if (first.type !== metric.type || first.name !== metric.name) {
    const reason = `${describeMetric(first)} and ${describeMetric(metric)} would both be served as ${quote(served)}.`;
    throw new PrombridgeError('PROMBRIDGE_NAME_CONFLICT', `${reason} Rename one of them.`);
  }
  if (members.has(key)) {
    const reason = `${describeMetric(metric)} is already registered. Reuse it, or tell the two apart with withLabels().`;
    throw new PrombridgeError('PROMBRIDGE_DUPLICATE_METRIC', reason);
  }
  const shared =
    metric.labelNames.find((name) => fixed.has(name)) ??
    Object.keys(metric.fixedLabels).find((name) => declared.has(name));
  if (shared !== undefined) {
    const reason =
      `one ${metric.type} ${quote(metric.name)} declares the label ${quote(shared)} and another gets it from ` +
      `withLabels(), so the two could write the same series. Set the label one way for both.`;
    throw new PrombridgeError('PROMBRIDGE_LABEL_CONFLICT', reason);
  }
}

function sameLabelNames(a: Definition, b: Definition): boolean {
  return a.labelNames.toSorted().join() === b.labelNames.toSorted().join();
}

function countLabels({ fixed, declared }: Entry, metric: Definition, step: number): void {
  const count = (counts: Map<string, number>, name: string): void => {
    const total = (counts.get(name) ?? 0) + step;
    if (total === 0) counts.delete(name);
    else counts.set(name, total);
  };
  for (const name of Object.keys(metric.fixedLabels)) count(fixed, name);
  for (const name of metric.labelNames) count(declared, name);
}
