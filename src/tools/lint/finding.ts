import type { ExpositionFault } from '../../formats/read/index.js';

/** A fault as `lint` reports it. */
export interface LintFinding extends Pick<ExpositionFault, 'effect' | 'message' | 'position' | 'only'> {
  readonly id: string;
  /** An error fails the run. */
  readonly severity: 'error' | 'warning';
}

export interface LintResult {
  readonly version: 1;
  readonly source: string;
  readonly ok: boolean;
  readonly errors: number;
  readonly warnings: number;
  /** Sorted by position. At most 100 for each id and severity; `errors` and `warnings` count all. */
  readonly findings: readonly LintFinding[];
}

export interface LintPolicy {
  /** Makes every violation of the format's specification an error. */
  readonly strict?: boolean;
  readonly prometheus?: '2' | '3' | '2:3';
}

const MAX_PER_KIND = 100;

/** Decides what is an error, and keeps a bounded list. */
export class LintFindings {
  private readonly kept: LintFinding[] = [];
  private readonly perKind = new Map<string, number>();
  private readonly totals = { error: 0, warning: 0 };

  constructor(private readonly policy: LintPolicy) {}

  get hasErrors(): boolean {
    return this.totals.error > 0;
  }

  /** `fromSaving` marks a fault that an editor or a shell may have caused when it saved the file. */
  add(fault: ExpositionFault, fromSaving = false): void {
    const { id, effect, position, only } = fault;
    const severity = this.severityOf(fault, fromSaving);
    if (!severity) return;
    const kind = `${id} ${severity}`;
    const ofThisKind = (this.perKind.get(kind) ?? 0) + 1;
    this.perKind.set(kind, ofThisKind);
    this.totals[severity]++;
    const message =
      fault.message + (fromSaving && severity === 'warning' ? '; saving the file may have done this' : '');
    if (ofThisKind <= MAX_PER_KIND) this.kept.push({ id, severity, effect, message, position, only });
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

  private severityOf({ id, effect, only }: ExpositionFault, fromSaving: boolean): LintFinding['severity'] | undefined {
    const { strict = false, prometheus } = this.policy;
    const affectsOtherVersion = only !== undefined && prometheus !== undefined && !prometheus.includes(String(only));
    if (affectsOtherVersion && (!strict || id === 'quoted-name')) return undefined;
    // Both specifications allow any timestamp.
    if (effect === 'convention' || id === 'timestamp-unit') return 'warning';
    if (strict) return 'error';
    return effect === 'fails-scrape' && !fromSaving && (!only || prometheus) ? 'error' : 'warning';
  }
}
