import { PrombridgeError, quote } from '../../model/errors.js';
import type { MetricFamily } from '../../model/family.js';
import { labelValue } from '../../model/labels.js';
import { withoutLabels } from '../diff/label-sets.js';
import { MASKED, volatileLabels } from '../diff/masks.js';
import type { Exposition } from '../diff/exposition.js';
import { flatten } from './flatten.js';
import { mergeScrapes, mergeFormats, type NamedExposition } from './merge.js';
import { normalizeFamily } from './normalize.js';

export interface BaselineOptions {
  /** Labels whose values are hidden: `label` on every metric, or `metric{label}`. */
  readonly mask?: readonly string[];
  /** Whether the Node.js version and the kinds of handles, requests and garbage collections are masked. Default: true. */
  readonly maskRuntime?: boolean;
  readonly onWarning?: (message: string) => void;
}

interface Mask {
  readonly text: string;
  readonly metric: string | undefined;
  readonly label: string;
}

/** Merges scrapes of one setup into an exposition that holds only what stays the same from run to run. */
export function baselineOf(expositions: readonly NamedExposition[], options: BaselineOptions = {}): Exposition {
  const { maskRuntime = true } = options;
  const masks = (options.mask ?? []).map(parseMask);
  const format = mergeFormats(expositions);
  const merged = mergeScrapes(
    expositions.map((exposition) => ({
      ...exposition,
      families: exposition.families.flatMap((family) => flatten(family, format === 'protobuf')),
    })),
  );
  for (const mask of masks.filter(
    (each) => !merged.some((family) => covers(each, family) && has(family, each.label)),
  )) {
    options.onWarning?.(`the mask ${mask.text} matches no label.`);
  }
  const families = merged.map((family) => {
    const chosen = masks.filter((mask) => covers(mask, family)).map(({ label }) => label);
    if (!maskRuntime) return normalizeFamily(family, chosen);
    return normalizeFamily(withRuntimeSeries(family, merged), [...chosen, ...volatileLabels(family.name)]);
  });
  return { families, format, valueless: true };
}

function parseMask(text: string): Mask {
  const [, alone, metric, label = alone] = /^(?:([^{}]+)|([^{}]+)\{([^{}=,]+)\})$/.exec(text) ?? [];
  if (label !== undefined) return { text, metric, label };
  throw new PrombridgeError('PROMBRIDGE_INVALID_OPTION', `the mask ${quote(text)} is neither label nor metric{label}.`);
}

function covers({ metric }: Mask, { name }: MetricFamily): boolean {
  return metric === undefined || metric === name;
}

function has({ declared, points }: MetricFamily, label: string): boolean {
  return declared?.labelNames.includes(label) === true || points.some(({ labels }) => labelValue(labels, label) !== '');
}

/**
 * A runtime metric may be idle in one scrape and not in the next. To keep the snapshot stable, an idle one gets the
 * masked series that it would otherwise have, with the default labels of `nodejs_version_info`.
 */
function withRuntimeSeries(family: MetricFamily, families: readonly MetricFamily[]): MetricFamily {
  const [label, ...more] = volatileLabels(family.name);
  if (label === undefined || more.length > 0 || family.points.length > 0) return family;
  if (family.declared && !has(family, label)) return family;
  const siblingName = `${family.name.slice(0, family.name.lastIndexOf('nodejs_'))}nodejs_version_info`;
  const siblings = families.find(({ name }) => name === siblingName)?.points ?? [];
  const points = siblings.map(({ labels }) => ({
    labels: { ...withoutLabels(labels, volatileLabels(siblingName)), [label]: MASKED },
  }));
  if (family.type === 'gauge') return { ...family, points: points.map((point) => ({ ...point, value: 0 })) };
  const buckets = family.declared?.bounds?.map((le) => ({ le, count: 0 }));
  if (family.type !== 'histogram' || !buckets) return family;
  return { ...family, points: points.map((point) => ({ ...point, buckets, sum: 0, count: 0 })) };
}
