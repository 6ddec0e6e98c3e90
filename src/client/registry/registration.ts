import { PrombridgeError, quote } from '../../model/errors.js';
import { type Placement, prefixed } from '../metrics/definition.js';
import type { MetricFamily, Point } from '../../model/family.js';
import { isSealed, type Labels, labelValue, NO_LABELS, sealLabels, seriesText } from '../../model/labels.js';
import { reservedLabel } from '../../model/samples.js';
import type { Collector } from './collector.js';
import type { NamingRule } from './naming.js';

/** A collector in a registry, with the prefix and the labels of the view that it was registered on. */
export class Registration {
  /** Sealed labels come back at every scrape, so what they become is worth keeping for as long as they live. */
  private relabelled: WeakMap<Labels, Labels> | undefined = undefined;

  constructor(
    readonly collector: Collector,
    /** What messages call it, such as `collector "queues"`. */
    readonly subject: string,
    readonly naming: NamingRule,
    private readonly placement: Placement,
  ) {}

  /** A family's metadata under the view. Its points go through `placePoint`. */
  placeFamily(family: MetricFamily): MetricFamily {
    const { prefix, labels } = this.placement;
    if (family.type === 'stateset' && family.points.length > 0 && `${prefix}${family.name}`.includes(':')) {
      const reason = `the state set ${quote(prefixed(prefix, family.name))} gives its name to a label, which may hold no ":".`;
      throw new PrombridgeError('PROMBRIDGE_INVALID_NAME', reason);
    }
    if (prefix === '' && labels === NO_LABELS) return family;
    const placed = { ...family, name: prefixed(prefix, family.name) };
    const reserved = reservedLabel(placed);
    if (reserved !== undefined && Object.hasOwn(labels, reserved)) throw conflict(quote(placed.name), reserved);
    const { declared } = family;
    if (!declared) return placed;
    const labelNames = [...new Set([...Object.keys(labels), ...declared.labelNames])];
    return { ...placed, declared: { ...declared, labelNames } };
  }

  placePoint(family: MetricFamily, point: Point): Point {
    if (this.placement.labels === NO_LABELS) return point;
    if (!isSealed(point.labels)) return { ...point, labels: this.relabel(family, point.labels) };
    let labels = (this.relabelled ??= new WeakMap<Labels, Labels>()).get(point.labels);
    if (!labels) this.relabelled.set(point.labels, (labels = sealLabels(this.relabel(family, point.labels))));
    return { ...point, labels };
  }

  private relabel(family: MetricFamily, own: Labels): Record<string, string> {
    const { labels } = this.placement;
    for (const [name, value] of Object.entries(labels)) {
      const held = labelValue(own, name);
      if (held !== '' && held !== value) throw conflict(seriesText(family.name, own), name);
    }
    return { ...own, ...labels };
  }
}

function conflict(subject: string, label: string): PrombridgeError {
  const reason = `${subject} has the label ${quote(label)}, which withLabels() already sets. Rename one of them.`;
  return new PrombridgeError('PROMBRIDGE_LABEL_CONFLICT', reason);
}
