import type { GaugeFamily, MetricFamily, ValuePoint } from '../../model/family.js';
import { labelKey } from '../../model/labels.js';
import { withoutSuffix } from '../../model/names.js';
import { createdName, sampleNames, samplesOf } from '../../model/samples.js';

/**
 * A family as one text format can declare it. If the format lacks or forbids something, the section changes the type
 * and never a name, so that Prometheus stores the same series from both formats.
 */
export interface Section {
  readonly family: MetricFamily;
  /** The name on the HELP, TYPE and UNIT lines. */
  readonly name: string;
  /** The word on the TYPE line. */
  readonly type: string;
  /** Whether this section may hold exemplars and `_created` samples. */
  readonly rich: boolean;
}

type Timed = Extract<MetricFamily, { type: 'counter' | 'histogram' | 'summary' }>;

export function textSections(families: readonly MetricFamily[]): Section[] {
  return families.flatMap((family) => {
    switch (family.type) {
      case 'gaugehistogram':
        return asGauges(family).map((gauge) => plain(gauge, 'gauge'));
      case 'info':
      case 'stateset':
        return [plain(family, 'gauge')];
      case 'unknown':
        return [plain(family, 'untyped')];
      default:
        return [plain(family, family.type), ...createdSection(family)];
    }
  });
}

export function openMetricsSections(given: readonly MetricFamily[]): Section[] {
  const families = foldCreatedGauges(given);
  const taken = new Set(families.flatMap((family) => [family.name, ...sampleNames(family)]));

  /** OpenMetrics declares a counter or an info without its suffix, and no other family may hold that name. */
  const shortened = (family: MetricFamily, suffix: string): Section | undefined => {
    const name = withoutSuffix(family.name, suffix);
    if (name === family.name || name === '' || taken.has(name)) return undefined;
    taken.add(name);
    return { family, name, type: family.type, rich: true };
  };

  return families.flatMap((family) => {
    if (family.type === 'info') return [shortened(family, '_info') ?? plain(family, 'gauge')];
    if (family.type !== 'counter') return [{ family, name: family.name, type: family.type, rich: true }];
    const valid = !taken.has(createdName(family)) && family.points.every((point) => point.value >= 0);
    const section = valid ? shortened(family, '_total') : undefined;
    // Typing the family `unknown` is the only valid way to keep a name or a value that OpenMetrics denies a counter.
    return section ? [section] : [plain(family, 'unknown'), ...createdSection(family)];
  });
}

function plain(family: MetricFamily, type: string): Section {
  return { family, name: family.name, type, rich: false };
}

function isTimed(family: MetricFamily): family is Timed {
  return family.type === 'counter' || family.type === 'histogram' || family.type === 'summary';
}

/** A family's created times as a separate gauge, for a section that cannot hold them. */
function createdSection(family: MetricFamily): Section[] {
  if (!isTimed(family)) return [];
  const points: ValuePoint[] = [];
  for (const point of family.points) {
    if (point.createdSeconds === undefined) continue;
    points.push({ labels: point.labels, value: point.createdSeconds, timestampMs: point.timestampMs });
  }
  if (points.length === 0) return [];
  // Across cluster workers the earliest time counts; a sum of times means nothing.
  return [plain({ type: 'gauge', name: createdName(family), help: family.help, aggregator: 'min', points }, 'gauge')];
}

/** The reverse of `createdSection`: in OpenMetrics such a gauge would clash with the family that it describes. */
function foldCreatedGauges(families: readonly MetricFamily[]): readonly MetricFamily[] {
  const gauges = new Map<string, GaugeFamily>();
  for (const family of families) {
    if (family.type === 'gauge' && family.name.endsWith('_created')) gauges.set(family.name, family);
  }
  const folded = new Set<MetricFamily>();
  const owners = families.map((family) => {
    const gauge = gauges.get(createdName(family));
    if (gauge?.help !== family.help || !isTimed(family) || folded.has(gauge)) return family;
    const times = new Map(gauge.points.map((point) => [labelKey(point.labels), point.value]));
    const points = family.points.map((point) => ({ ...point, createdSeconds: times.get(labelKey(point.labels)) }));
    if (points.filter((point) => point.createdSeconds !== undefined).length !== times.size) return family;
    folded.add(gauge);
    return { ...family, points } as Timed;
  });
  return owners.filter((family) => !folded.has(family));
}

/** One gauge for each sample name of a family, for a reader that does not know its type. */
export function asGauges(family: MetricFamily): GaugeFamily[] {
  const samples = [...samplesOf(family)];
  return sampleNames(family).map((name) => ({
    type: 'gauge',
    name,
    help: family.help,
    points: samples.filter((sample) => sample.name === name),
  }));
}
