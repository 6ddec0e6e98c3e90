import { quote, type Position } from '../../model/errors.js';
import type { MetricType } from '../../model/family.js';
import { parseNumber } from '../../model/numbers.js';
import type { Cursor } from './cursor.js';
import type { PairedSample, SampleRole } from './family-builder.js';

/** How a sample violates the specification, if it does. The text follows the sample's name in a message. */
export function sampleFault(
  { type, name }: { readonly type: MetricType; readonly name: string },
  role: SampleRole,
  { value, exemplar }: PairedSample,
  member: string | undefined,
  openMetrics: boolean,
): string | undefined {
  const isBucket = role === 'member' && (type === 'histogram' || type === 'gaugehistogram');
  const isQuantile = role === 'member' && type === 'summary';
  const isTotal = role === 'value' && type === 'counter';
  const bound = parseNumber(member ?? '') ?? NaN;
  if (isBucket && Number.isNaN(bound)) return 'needs a label "le" that holds a number';
  if (isBucket && bound === Infinity && member !== '+Inf') return 'must spell its last bound "+Inf"';
  if (isQuantile && !(bound >= 0 && bound <= 1)) return 'needs a label "quantile" from 0 to 1';
  if (!openMetrics) return undefined;

  if (exemplar && !isBucket && !isTotal) return 'cannot have an exemplar: only counters and buckets can';
  if (type === 'info' && value !== 1) return 'must be 1';
  if (type === 'stateset' && member === undefined) return `needs a label ${quote(name)} that names the state`;
  if (type === 'stateset' && value !== 0 && value !== 1) return 'must be 0 or 1';
  if (isQuantile && value < 0) return 'cannot be negative';
  if (role === 'sum' && type === 'gaugehistogram') return Number.isNaN(value) ? 'cannot be NaN' : undefined;
  if ((isTotal || isBucket || role === 'sum' || role === 'count') && !(value >= 0)) return 'cannot be negative or NaN';
  return (isBucket || role === 'count') && !Number.isInteger(value) ? 'must be a whole number' : undefined;
}

/** Checks that the samples of one histogram agree with each other. */
export class HistogramCheck {
  private readonly position: Position;
  private last: { readonly bound: number; readonly count: number } | undefined;
  private hasNegativeBound = false;
  private sum: number | undefined;
  private count: number | undefined;

  constructor(
    private readonly cursor: Cursor,
    private readonly name: string,
    private readonly type: 'histogram' | 'gaugehistogram',
  ) {
    this.position = cursor.position(0);
  }

  add(role: SampleRole, value: number, le: string | undefined): void {
    if (role === 'sum' || role === 'count') this[role] = value;
    const bound = parseNumber(le ?? '');
    if (bound === undefined) return;
    const { last, cursor } = this;
    if (last && bound <= last.bound) this.report('has buckets that do not ascend', cursor.position(0));
    else if (last && value < last.count) this.report('has counts that are not cumulative', cursor.position(0));
    this.last = { bound, count: value };
    this.hasNegativeBound ||= bound < 0;
  }

  end(): void {
    const fault = this.fault();
    if (fault !== undefined) this.report(fault, this.position);
  }

  private fault(): string | undefined {
    const { last, sum, count } = this;
    if (last?.bound !== Infinity) return 'does not end in a bucket le="+Inf"';
    if (count !== undefined && count !== last.count) return `counts ${count}, but its "+Inf" bucket ${last.count}`;
    if (!this.cursor.openMetrics) return undefined;
    if ((sum === undefined) !== (count === undefined)) return 'must have both a sum and a count, or neither';
    if (sum === undefined) return undefined;
    if (this.type === 'histogram')
      return this.hasNegativeBound ? 'cannot have a sum, as a bound is negative' : undefined;
    return sum < 0 && !this.hasNegativeBound ? 'has a negative sum but no negative bound' : undefined;
  }

  private report(fault: string, position: Position): void {
    this.cursor.report('buckets', 'breaks-spec', `the ${this.type} ${quote(this.name)} ${fault}`, { position });
  }
}
