import { subjectOf, type Change } from '../diff/change.js';
import { SEVERITIES, FINDINGS, type Severity } from '../diff/findings.js';
import type { QueryImpact } from '../impact/query-impact.js';
import { type Acceptance, type FailLevel, type Gate } from './gate.js';
import { type FindingId, type QueryFindingId } from '../diff/findings.js';
import type { Notice, ReportedChange, ReportedQuery, GateResult } from './report.js';

/** Decides which findings fail one run, and remembers which acceptances it had a use for. */
export class Gatekeeper {
  readonly failOn: FailLevel;
  private readonly used = new Set<Acceptance>();
  private readonly today: string;

  constructor(
    private readonly gate: Gate,
    private readonly hasQueries: boolean,
    now: Date,
  ) {
    this.failOn = gate.failOn ?? 'breaking';
    this.today = now.toISOString().slice(0, 10);
  }

  ruleOnChange(change: Change): GateResult & { readonly severity: Severity } {
    const subject = subjectOf(change);
    if (change.id === 'scrape-fails' && change.severity === 'breaking')
      return { subject, severity: 'breaking', fails: true };
    const configured = this.gate.severities?.[change.id];
    const severity = configured ?? change.severity;
    const accepted = this.acceptance(change.id, subject);
    // Given queries, they decide. A change still counts by itself where the user asked about its kind.
    const counts = !this.hasQueries || configured !== undefined || FINDINGS[change.id].failsAlone === true;
    return { subject, severity, fails: counts && !accepted && this.reaches(severity), ...(accepted && { accepted }) };
  }

  ruleOnQuery(
    judgement: QueryImpact,
    causes: readonly ReportedChange[],
  ): GateResult & Pick<ReportedQuery, 'id' | 'severity'> {
    const subject = `${judgement.query.file}#${judgement.query.owner}`;
    const id = findingOf(judgement);
    if (id === undefined) return { subject, fails: false };
    const severity = this.gate.severities?.[id] ?? FINDINGS[id].severity;
    const accepted = this.acceptance(id, subject) ?? inheritedAcceptance(id, causes);
    return { id, severity, subject, fails: !accepted && this.reaches(severity), ...(accepted && { accepted }) };
  }

  /** Call it after every ruling. */
  notices(): Notice[] {
    return (this.gate.accepted ?? []).flatMap((acceptance): Notice[] => {
      const { id, subject, expires = '' } = acceptance;
      const which = `The acceptance of ${id} for ${subject}`;
      if (!this.used.has(acceptance))
        return [{ id: 'acceptance-unused', message: `${which} matches nothing. Remove it.` }];
      return this.holds(acceptance) ? [] : [{ id: 'acceptance-expired', message: `${which} expired on ${expires}.` }];
    });
  }

  private acceptance(id: FindingId, subject: string): GateResult['accepted'] {
    const matches = (this.gate.accepted ?? []).filter((entry) => entry.id === id && entry.subject === subject);
    for (const match of matches) this.used.add(match);
    const { reason, expires } = matches.find((match) => this.holds(match)) ?? {};
    return reason === undefined ? undefined : { reason, ...(expires && { expires }) };
  }

  private holds({ expires }: Acceptance): boolean {
    return expires === undefined || expires >= this.today;
  }

  private reaches(severity: Severity): boolean {
    return this.failOn !== 'never' && SEVERITIES.indexOf(severity) <= SEVERITIES.indexOf(this.failOn);
  }
}

function findingOf({ verdict, countsTwice }: QueryImpact): QueryFindingId | undefined {
  if (verdict === 'unaffected' || verdict === 'unrelated') return undefined;
  return countsTwice && verdict !== 'broken' ? 'query-counts-twice' : `query-${verdict}`;
}

/** Accepting a change accepts what it does to a query, unless another change harms that query too. */
function inheritedAcceptance(id: QueryFindingId, causes: readonly ReportedChange[]): GateResult['accepted'] {
  const harmless = (cause: ReportedChange): boolean => id === 'query-broken' && FINDINGS[cause.id].severity === 'info';
  if (causes.some((cause) => !cause.accepted && !harmless(cause))) return undefined;
  return causes.find((cause) => cause.accepted)?.accepted;
}
