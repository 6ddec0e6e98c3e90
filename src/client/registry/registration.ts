import { PrombridgeError, quote } from '../../model/errors.js';
import { type Placement, prefixed } from '../metrics/definition.js';
import type { Metric } from '../metrics/metric.js';
import type { MetricFamily, Point } from '../../model/family.js';
import { isSealed, type Labels, labelValue, NO_LABELS, sealLabels, seriesText } from '../../model/labels.js';
import { reservedLabel } from '../../model/samples.js';
import type { Collector } from './collector.js';
import type { NamingRule } from './naming.js';

interface RegistrationFields {
  readonly collector: Collector;
  /** The collector again, if it is a metric that this registry made. */
  readonly metric?: Metric;
  /** What messages call it, such as `collector "queues"`. */
  readonly subject: string;
  /** Equal for two collectors that were given the same name on the same view, as after a module is reloaded. */
  readonly identity?: string;
  readonly naming: NamingRule;
  readonly placement: Placement;
}

/** A collector in a registry, with the prefix and the labels of the view that it was registered on. */
export class Registration implements RegistrationFields {
  readonly collector: Collector;
  readonly metric: Metric | undefined;
  readonly subject: string;
  readonly identity: string | undefined;
  readonly naming: NamingRule;
  readonly placement: Placement;
  /** The members of the scope that it belongs to. */
  scope: Set<Registration> | undefined = undefined;
  removed = false;
  /** Sealed labels come back at every scrape, so the result of adding the view's labels to them is cached. */
  private relabelled: WeakMap<Labels, Labels> | undefined = undefined;

  constructor(fields: RegistrationFields) {
    this.collector = fields.collector;
    this.metric = fields.metric;
    this.subject = fields.subject;
    this.identity = fields.identity;
    this.naming = fields.naming;
    this.placement = fields.placement;
  }

  /** Whether its names have this prefix and its series have these labels. */
  isUnder({ prefix, labels }: Placement): boolean {
    const name = this.metric?.name ?? prefixed(this.placement.prefix, '');
    const own = this.metric?.definition.fixedLabels ?? this.placement.labels;
    const hasLabels = Object.entries(labels).every(([label, value]) => labelValue(own, label) === value);
    return hasLabels && name.startsWith(prefixed(prefix, ''));
  }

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
