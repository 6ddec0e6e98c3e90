import type { IssueEffect } from '../../formats/read/index.js';
import type { Position } from '../../model/errors.js';

export interface LintFinding {
  readonly id: string;
  /** An error fails the run. */
  readonly severity: 'error' | 'warning';
  readonly effect: IssueEffect | 'convention';
  readonly message: string;
  /** Absent where the source has no lines. */
  readonly position?: Position;
  /** Set when only this major version of Prometheus minds. */
  readonly only?: 2 | 3;
}

export interface LintResult {
  readonly version: 1;
  readonly source: string;
  readonly ok: boolean;
  readonly errors: number;
  readonly warnings: number;
  /** By position. At most 100 for each id and severity; `errors` and `warnings` count all. */
  readonly findings: readonly LintFinding[];
}

export interface LintPolicy {
  /** Holds the page to its format's specification. */
  readonly strict?: boolean;
  readonly prometheus?: '2' | '3' | '2:3';
}

/** A finding before its severity is decided. `fromSaving` marks what an editor or a shell may have done to a file. */
export type Observation = Omit<LintFinding, 'severity'> & { readonly fromSaving?: boolean };

const MOST_OF_A_KIND = 100;

/** Decides what is an error, and keeps a bounded list. */
export class LintFindings {
  private readonly kept: LintFinding[] = [];
  private readonly perKind = new Map<string, number>();
  private readonly totals = { error: 0, warning: 0 };

  constructor(private readonly policy: LintPolicy) {}

  get hasErrors(): boolean {
    return this.totals.error > 0;
  }

  add(observation: Observation): void {
    const { id, effect, position, only, fromSaving } = observation;
    const severity = this.severityOf(observation);
    if (!severity) return;
    const kind = `${id} ${severity}`;
    const ofThisKind = (this.perKind.get(kind) ?? 0) + 1;
    this.perKind.set(kind, ofThisKind);
    this.totals[severity]++;
    const message =
      observation.message + (fromSaving && severity === 'warning' ? '; saving the page may have done this' : '');
    if (ofThisKind <= MOST_OF_A_KIND) this.kept.push({ id, severity, effect, message, position, only });
  }

  result(source: string): LintResult {
    const findings = this.kept.toSorted(
      ({ position: a }, { position: b }) => (a?.line ?? 0) - (b?.line ?? 0) || (a?.column ?? 0) - (b?.column ?? 0),
    );
    return {
      version: 1,
      source,
      ok: !this.hasErrors,
      errors: this.totals.error,
      warnings: this.totals.warning,
      findings,
    };
  }

  private severityOf({ id, effect, only, fromSaving }: Observation): LintFinding['severity'] | undefined {
    const { strict = false, prometheus } = this.policy;
    const spared = only !== undefined && prometheus !== undefined && !prometheus.includes(String(only));
    if (spared && (!strict || id === 'quoted-name')) return undefined;
    // Both specifications allow any timestamp.
    if (effect === 'convention' || id === 'timestamp-unit') return 'warning';
    if (strict) return 'error';
    return effect === 'fails-scrape' && !fromSaving && (!only || prometheus) ? 'error' : 'warning';
  }
}
