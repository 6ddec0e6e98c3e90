import { PrombridgeError, quote } from '../../model/errors.js';
import type { MetricFamily, Point } from '../../model/family.js';
import { labelKey, seriesText } from '../../model/labels.js';
import { createdName, sampleNames, samplesOf } from '../../model/samples.js';
import { describePart, type Joined } from './join-parts.js';
import type { Scrape } from './scrape.js';

/**
 * Finds families whose samples share a name, such as the histogram `x` and the gauge `x_count`. Prometheus stores both
 * while their labels differ, so they are served. Takes the families in the order that they were collected.
 */
export function resolveSampleClashes(all: readonly Joined[], scrape: Scrape): MetricFamily[] {
  const owners = new Map<string, Joined>();
  return all.map((joined) => {
    let { family } = joined;
    for (const name of namesOf(family)) {
      const owner = owners.get(name);
      if (owner) family = resolveClash(name, owner, { ...joined, family }, scrape);
      else owners.set(name, joined);
    }
    return family;
  });
}

function namesOf(family: MetricFamily): string[] {
  const [point] = family.points;
  const created = point && 'createdSeconds' in point && point.createdSeconds !== undefined;
  return created ? [...sampleNames(family), createdName(family)] : sampleNames(family);
}

function resolveClash(name: string, earlier: Joined, later: Joined, scrape: Scrape): MetricFamily {
  const both = `${describePart(earlier.first)} and ${describePart(later.first)} both have`;
  const held = new Set<string>();
  for (const sample of samplesOf(earlier.family)) if (sample.name === name) held.add(labelKey(sample.labels));
  const repeat = [...samplesOf(later.family)].find(
    (sample) => sample.name === name && held.has(labelKey(sample.labels)),
  );

  // Under dual naming one counter is two families. Its created times are served once, and that is no problem.
  if (earlier.first === later.first) return without(later.family, name, held);
  if (repeat && earlier.first.source !== later.first.source) {
    const reason = `${both} the series ${seriesText(name, repeat.labels)}. Rename one of them.`;
    scrape.refuse(new PrombridgeError('PROMBRIDGE_SERIES_CONFLICT', reason), name);
  } else {
    const outcome = repeat
      ? 'Of equal series the first is served.'
      : 'Prometheus takes that; strict OpenMetrics does not.';
    const message = `${both} samples named ${quote(name)}. ${outcome} Rename one of them.`;
    scrape.settings.report({ code: 'PROMBRIDGE_SAMPLE_NAME_SHARED', metric: name, message });
  }
  return repeat ? without(later.family, name, held) : later.family;
}

/** The family without its samples of that name whose label key is in `held`. */
function without(family: MetricFamily, name: string, held: ReadonlySet<string>): MetricFamily {
  const field =
    name === createdName(family) ? 'createdSeconds' : /^_g?(sum|count)$/.exec(name.slice(family.name.length))?.[1];
  const repeats = (point: Point): boolean =>
    [...samplesOf({ ...family, points: [point] } as MetricFamily)].some(
      (sample) => sample.name === name && held.has(labelKey(sample.labels)),
    );
  const points = family.points.flatMap((point) => {
    if (!repeats(point)) return [point];
    return field ? [{ ...point, [field]: undefined }] : [];
  });
  return { ...family, points } as MetricFamily;
}
