import type { DiffOptions } from '../diff/exposition.js';
import { PrombridgeError } from '../../model/errors.js';
import { DEFAULT_LIMITS, type Limits } from '../../model/limits.js';
import { LONGEST_TIMER_MS } from '../../model/promises.js';
import { FAIL_LEVELS, type Gate } from '../report/gate.js';
import type { SourceOptions } from '../sources/source.js';

/** All that a configuration file, the flags or a caller can set. Each command uses the part that concerns it. */
export interface Options extends DiffOptions, Gate, Partial<Omit<SourceOptions, 'limits'>> {
  readonly old?: string;
  readonly new?: string;
  /** Files, folders or globs; likewise `rules`. */
  readonly dashboards?: string | readonly string[];
  readonly rules?: string | readonly string[];
  /** The jobs that these metrics are scraped as. A selector for another job is unrelated. */
  readonly job?: string | readonly string[];
  /** Labels that Prometheus adds when it scrapes, besides `job` and `instance`. By default Kubernetes' may be among them. */
  readonly targetLabels?: readonly string[];
  /** Labels whose values a snapshot hides: `label` or `metric{label}`. */
  readonly mask?: readonly string[];
  readonly limits?: Partial<Limits>;
  /** @internal The file that `--config` named, which suggested commands must name too. */
  readonly configFile?: string;
}

/** Options with the defaults filled in. */
export interface Settings extends Omit<Options, keyof SourceOptions>, SourceOptions {
  readonly dashboards: readonly string[];
  readonly rules: readonly string[];
}

const DEFAULT_TIMEOUT_MS = 30_000;

/** Later options override earlier ones. */
export function settingsOf(...layers: readonly Options[]): Settings {
  const given = merge(layers);
  checkChoice('prometheus', given.prometheus, ['2', '3', '2:3']);
  checkChoice('failOn', given.failOn, FAIL_LEVELS);
  return {
    headers: {},
    ...given,
    dashboards: [given.dashboards ?? []].flat(),
    rules: [given.rules ?? []].flat(),
    timeoutMs: Math.min(given.timeoutMs ?? DEFAULT_TIMEOUT_MS, LONGEST_TIMER_MS),
    limits: { ...DEFAULT_LIMITS, ...merge(layers.map((layer) => layer.limits ?? {})) },
  };
}

/** A caller without types could otherwise misspell a level and get a check that never fails. */
function checkChoice(option: string, value: unknown, choices: readonly unknown[]): void {
  if (value === undefined || choices.includes(value)) return;
  const reason = `${option} must be one of ${JSON.stringify(choices)}, not ${JSON.stringify(value)}.`;
  throw new PrombridgeError('PROMBRIDGE_INVALID_OPTION', reason);
}

function merge<Layer extends object>(layers: readonly Layer[]): Partial<Layer> {
  const entries = layers.flatMap((layer) => Object.entries(layer));
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined)) as Partial<Layer>;
}
