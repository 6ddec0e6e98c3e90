import type { GaugeFamily, MetricFamily } from '../../model/family.js';
import { createdName, reservedLabel, sampleNames, samplesOf } from '../../model/samples.js';

/**
 * A family in the types that the text format has, holding the series that Prometheus stores for it. A module, an exposition
 * and an earlier snapshot of one setup then give the same families.
 */
export function flatten(family: MetricFamily, protobuf: boolean): MetricFamily[] {
  // Over protobuf a gauge histogram is stored like any other, and created times are not stored.
  if (family.type === 'info' || family.type === 'stateset' || (family.type === 'gaugehistogram' && !protobuf)) {
    return asGauges(family);
  }
  const points = family.points.filter((point) => 'createdSeconds' in point && point.createdSeconds !== undefined);
  if (protobuf || points.length === 0) return [family];
  const times = points.map(({ labels }) => ({ labels, value: 0 }));
  return [family, { type: 'gauge', name: createdName(family), help: family.help, points: times }];
}

function asGauges(family: MetricFamily): GaugeFamily[] {
  const { help, unit, declared } = family;
  const samples = [...samplesOf(family)];
  return sampleNames(family).map((name, index) => {
    const own = index === 0 ? [reservedLabel(family) ?? []].flat() : [];
    return {
      type: 'gauge',
      name,
      help,
      unit,
      declared: declared && {
        labelNames: [...declared.labelNames, ...own],
        bounds: index === 0 ? declared.bounds : undefined,
      },
      points: samples.filter((sample) => sample.name === name),
    };
  });
}
