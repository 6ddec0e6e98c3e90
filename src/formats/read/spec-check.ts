import { quote } from '../../model/errors.js';
import type { MetricType } from '../../model/family.js';
import { labelKey } from '../../model/labels.js';
import { reservedLabel } from '../../model/samples.js';
import type { MetadataLine } from './comment-reader.js';
import type { Cursor } from './cursor.js';
import { rolesOf, type PairedSample, type SampleRole } from './family-builder.js';
import type { FaultId } from './faults.js';
import { labelsOf } from './label-pairs.js';
import { HistogramCheck, sampleFault } from './spec-values.js';

/** The family whose lines are being read. */
interface OpenFamily {
  readonly name: string;
  type: MetricType;
  unit: string;
  roles: Map<string, SampleRole>;
  readonly keywords: Set<string>;
  /** The label sets so far, and the last one with its timestamp. */
  readonly labelSets: Set<string>;
  last?: { readonly key: string; readonly timestampMs: number | undefined };
  readonly histograms: Map<string, HistogramCheck>;
}

/** Checks each line against the rules of the specification that go beyond syntax. Prometheus checks none of them. */
export class SpecCheck {
  private family: OpenFamily | undefined;
  /** Every family name and sample name that is taken, with the family that took it. */
  private readonly taken = new Map<string, OpenFamily>();

  constructor(private readonly cursor: Cursor) {}

  metadata(line: MetadataLine): void {
    const family = this.family?.name === line.name ? this.family : this.begin(line.name);
    const subject = `the ${line.keyword} line of ${quote(line.name)}`;
    if (family.keywords.has(line.keyword)) this.report('metadata', `${subject} is given twice`);
    else if (family.last) this.report('metadata', `${subject} comes after its samples`);
    family.keywords.add(line.keyword);

    if (line.keyword === 'HELP') return;
    if (line.keyword === 'TYPE') this.setType(family, line.type);
    else family.unit = line.text;
    if (family.unit !== '' && (family.type === 'info' || family.type === 'stateset')) {
      this.report('metadata', `the ${family.type} ${quote(family.name)} cannot have a unit`);
    }
  }

  sample(sample: PairedSample): void {
    const family = this.family?.roles.has(sample.name) ? this.family : this.begin(sample.name);
    const role = family.roles.get(sample.name) ?? 'value';
    const memberLabel = role === 'member' ? reservedLabel(family) : undefined;
    const member = sample.pairs.find(({ name }) => name === memberLabel);
    const key = labelKey(labelsOf(sample.pairs.filter((pair) => pair !== member)));

    const fault = sampleFault(family, role, sample, member?.value, this.cursor.openMetrics);
    if (fault !== undefined) this.report('value', `${quote(sample.name)} ${fault}`);
    if (this.cursor.openMetrics) this.checkOrder(family, key, sample);
    family.last = { key, timestampMs: sample.timestampMs };

    if (family.type !== 'histogram' && family.type !== 'gaugehistogram') return;
    const pointKey = `${sample.timestampMs ?? ''} ${key}`;
    const histogram = family.histograms.get(pointKey) ?? new HistogramCheck(this.cursor, family.name, family.type);
    family.histograms.set(pointKey, histogram);
    histogram.add(role, sample.value, member?.value);
  }

  endFamily(): void {
    for (const histogram of this.family?.histograms.values() ?? []) histogram.end();
    this.family?.histograms.clear();
    this.family?.labelSets.clear();
  }

  private begin(name: string): OpenFamily {
    const previous = this.family;
    this.endFamily();
    const owner = this.taken.get(name);
    const family: OpenFamily = {
      name,
      type: 'unknown',
      unit: '',
      roles: new Map([[name, 'value']]),
      keywords: new Set(),
      labelSets: new Set(),
      histograms: new Map(),
    };
    if (!owner) this.taken.set(name, family);
    else if (owner === previous)
      this.report('name-clash', `the ${describe(owner)} cannot have a sample named ${quote(name)}`);
    else
      this.report('family-order', `${quote(name)} belongs to the ${describe(owner)}, which ended on an earlier line`);
    return (this.family = family);
  }

  private setType(family: OpenFamily, type: MetricType): void {
    const { openMetrics } = this.cursor;
    const suffix = openMetrics && type === 'counter' ? '_total' : openMetrics && type === 'info' ? '_info' : '';
    family.type = type;
    family.roles = new Map(rolesOf({ type, name: family.name + suffix }, openMetrics));
    for (const name of family.roles.keys()) {
      const owner = this.taken.get(name);
      if (!owner) this.taken.set(name, family);
      else if (owner.name !== family.name) {
        this.report('name-clash', `the ${describe(family)} and the ${describe(owner)} both claim ${quote(name)}`);
      }
    }
  }

  private checkOrder({ name, last, labelSets }: OpenFamily, key: string, { timestampMs }: PairedSample): void {
    if (last?.key !== key) {
      if (labelSets.has(key)) this.report('family-order', `the samples of ${name}{${key}} are not on adjacent lines`);
      labelSets.add(key);
    } else if ((last.timestampMs === undefined) !== (timestampMs === undefined)) {
      this.report('timestamp', `only some samples of ${name}{${key}} have a timestamp`);
    } else if ((timestampMs ?? 0) < (last.timestampMs ?? 0)) {
      this.report('timestamp', `the timestamps of ${name}{${key}} go backwards`);
    }
  }

  private report(id: FaultId, message: string): void {
    this.cursor.report(id, 'breaks-spec', message, { position: this.cursor.position(0) });
  }
}

function describe({ type, name }: OpenFamily): string {
  return `${type === 'unknown' ? 'family' : type} ${quote(name)}`;
}
