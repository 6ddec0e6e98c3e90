import { PrombridgeError, type Problem, quote, showValue } from '../../model/errors.js';
import type { Naming, NamingMode } from './collector.js';

const MODES: readonly NamingMode[] = ['standard', 'legacy', 'dual'];

/** The most renamed counters to report. Beyond it the names are probably generated, and keeping them all would leak. */
const MAX_RENAMES = 5000;

/** The mode that a `naming` option gives a counter, if it gives one. */
export type NamingRule = (counter: string) => NamingMode | undefined;

const NO_RULE: NamingRule = () => undefined;

/** Checks a `naming` option strictly, because a mistake in it would rename series. */
export function namingRule(naming: Naming | undefined): NamingRule {
  if (naming === undefined) return NO_RULE;
  if (typeof naming !== 'object' || (naming as unknown) === null || Array.isArray(naming)) {
    const mode = checkedMode(naming);
    return () => mode;
  }
  const { default: given, ...lists } = naming;
  const fallback = given === undefined ? undefined : checkedMode(given);
  const modes = new Map<string, NamingMode>();
  for (const [key, names = []] of Object.entries<readonly string[] | undefined>(lists)) {
    const mode = checkedMode(key);
    if (typeof names !== 'object' || !(Symbol.iterator in Object(names)))
      throw invalid(`needs ${mode} to be a list of counter names, not ${showValue(names)}`);
    for (const name of names) {
      if (typeof name !== 'string') throw invalid(`needs whole counter names under ${mode}, not ${showValue(name)}`);
      const other = modes.get(name) ?? mode;
      if (other !== mode) throw invalid(`lists ${quote(name)} under both ${other} and ${mode}`);
      modes.set(name, mode);
    }
  }
  return (counter) => modes.get(counter) ?? fallback;
}

/** Decides the names under which a registry serves its counters. */
export class CounterNames {
  private readonly reported = new Set<string>();

  constructor(
    private readonly registryRule: NamingRule,
    private readonly report: (problem: Problem) => void,
  ) {}

  of(counter: string, collectorRule: NamingRule): string[] {
    if (counter.endsWith('_total')) return [counter];
    const mode = collectorRule(counter) ?? this.registryRule(counter);
    if (mode === undefined) this.reportRename(counter);
    if (mode === 'legacy') return [counter];
    return mode === 'dual' ? [counter, `${counter}_total`] : [`${counter}_total`];
  }

  private reportRename(counter: string): void {
    if (this.reported.has(counter) || this.reported.size >= MAX_RENAMES) return;
    this.reported.add(counter);
    const message =
      `counter ${quote(counter)} is served as "${counter}_total", so queries for the old name find nothing. ` +
      `To keep the name, use new Registry({ naming: 'legacy' }). To accept the change, use naming: 'standard'.`;
    this.report({ code: 'PROMBRIDGE_COUNTER_RENAMED', metric: counter, message });
  }
}

function checkedMode(given: unknown): NamingMode {
  const mode = MODES.find((known) => known === given);
  if (!mode) throw invalid(`has no mode ${showValue(given)}. Use one of: ${MODES.join(', ')}`);
  return mode;
}

function invalid(reason: string): PrombridgeError {
  return new PrombridgeError('PROMBRIDGE_INVALID_OPTION', `the option naming ${reason}.`);
}
