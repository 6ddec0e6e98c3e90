import type { MetricFamily } from '../../model/family.js';
import { labelKey, type Labels } from '../../model/labels.js';
import { parseNumber } from '../../model/numbers.js';
import { createdName, reservedLabel, sampleNames, samplesOf } from '../../model/samples.js';

/** The value of the sample with this name and exactly these labels. `le` and `quantile` are compared as numbers. */
export function findSampleValue(families: readonly MetricFamily[], name: string, labels: Labels): number | undefined {
  for (const family of families) {
    if (!sampleNames(family).includes(name) && createdName(family) !== name) continue;
    const boundLabel = family.type === 'stateset' ? undefined : reservedLabel(family);
    const keyOf = (given: Labels): string => {
      const bound = boundLabel && parseNumber(given[boundLabel] ?? '');
      return labelKey(boundLabel && bound !== undefined ? { ...given, [boundLabel]: String(bound) } : given);
    };
    const key = keyOf(labels);
    for (const sample of samplesOf(family)) {
      if (sample.name === name && keyOf(sample.labels) === key) return sample.value;
    }
  }
  return undefined;
}
