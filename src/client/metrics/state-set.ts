import { quote } from '../../model/errors.js';
import type { StateSetPoint } from '../../model/family.js';
import { type LabelValues, NO_LABELS } from '../../model/labels.js';
import { define, type MetricOptions, optionError, type Placement, valueError } from './definition.js';
import { type CollectOption, type LabelArguments, Metric } from './metric.js';
import type { Series } from './series-set.js';

export interface StateSetOptions<State extends string = string, Label extends string = never>
  extends Omit<MetricOptions<Label>, 'unit'>, CollectOption<StateSet<State, Label>> {
  readonly states: readonly State[];
}

export interface StateSetChild<State extends string = string> {
  readonly set: (states: State | readonly State[]) => void;
}

interface StateSeries extends Series {
  enabled: readonly string[];
}

/**
 * Shows which states of a fixed list are on. Each state is a series of 0 or 1, in a label that has the metric's name.
 */
export class StateSet<State extends string = string, Label extends string = string> extends Metric<Label, StateSeries> {
  declare readonly type: 'stateset';
  private readonly states: readonly string[];

  /** @internal */
  constructor(options: StateSetOptions<State, Label>, placement: Placement) {
    const definition = define('stateset', options, placement);
    const states = Array.isArray(options.states) ? options.states.map(String) : [];
    if (states.length === 0 || states.includes('') || new Set(states).size < states.length) {
      throw optionError(definition, 'states', 'a list of different names, none empty', options.states);
    }
    super(definition, {
      collect: options.collect,
      create: (labels) => ({ labels, live: true, enabled: [] }),
      point: ({ labels, enabled }): StateSetPoint => ({
        labels,
        states: states.map((name) => ({ name, enabled: enabled.includes(name) })),
      }),
    });
    this.states = states;
    this.startAtZero();
  }

  /** Turns on this state, or these, and turns off all others. */
  set(states: State | readonly State[]): void;
  set(labels: LabelValues<Label>, states: State | readonly State[]): void;
  set(first: unknown, second?: unknown): void {
    const enabled = this.known(second ?? first);
    this.series.at(second === undefined ? NO_LABELS : (first as object)).enabled = enabled;
  }

  labels(...labels: LabelArguments<Label>): StateSetChild<State> {
    const slot = this.series.slot(labels);
    return {
      set: (states) => {
        const enabled = this.known(states);
        slot.series().enabled = enabled;
      },
    };
  }

  override reset(): void {
    super.reset();
    this.startAtZero();
  }

  private known(states: unknown): string[] {
    return [states].flat().map((state) => {
      if (typeof state === 'string' && this.states.includes(state)) return state;
      throw valueError(this, `one of the states ${this.states.map(quote).join(', ')}`, state);
    });
  }
}
