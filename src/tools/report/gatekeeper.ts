import { subjectOf, type Change } from '../diff/change.js';
import { FINDINGS, SEVERITIES, type QueryFindingId, type Severity } from '../diff/findings.js';
import type { Query, QueryImpact } from '../impact/query-impact.js';
import type { Acceptance, FailLevel, Gate } from './gate.js';
import { searchedQueries, type ReportInput } from './report-input.js';
import type { GateResult, Notice, ReportedChange, ReportedQuery } from './report.js';

type QueryDecision = GateResult & Pick<ReportedQuery, 'id' | 'severity'>;

/** Decides which findings fail one run, and tracks which acceptances were used. */
export class Gatekeeper {
  readonly failOn: FailLevel;
  private readonly used = new Set<Acceptance>();
  private readonly today: string;
  private readonly hasQueries: boolean;

  constructor(
    private readonly gate: Gate,
    private readonly input: ReportInput,
    now: Date,
  ) {
    this.failOn = gate.failOn ?? 'breaking';
    this.today = now.toISOString().slice(0, 10);
    this.hasQueries = searchedQueries(input, input.judgements);
  }

  decideChange(change: Change): GateResult & { readonly severity: Severity } {
    const subject = subjectOf(change);
    if (FINDINGS[change.id].fatal && change.severity === 'breaking')
      return { subject, severity: 'breaking', fails: true };
    const configured = this.gate.severities?.[change.id];
    const severity = configured ?? change.severity;
    const accepted = this.acceptance((entry) => covers(entry, change));
    // When there are queries, they decide. A change still fails by itself if the user set a severity for its kind.
    const counts = !this.hasQueries || configured !== undefined || FINDINGS[change.id].failsAlone === true;
    return { subject, severity, fails: counts && !accepted && this.reaches(severity), ...(accepted && { accepted }) };
  }

  /** A query can have a finding for its verdict and one for being dead. The one that fails the run is reported. */
  decideQuery(impact: QueryImpact, causes: readonly ReportedChange[]): QueryDecision {
    const { query, verdict, namesRemoved = false } = impact;
    const id = findingOf(impact);
    const byVerdict = id && this.decide(query, id, namesRemoved, causes);
    // A broken query is dead because of the change, so accepting the break is enough.
    const isDead = verdict !== 'broken' && this.input.audit?.dead.has(query) === true;
    const mustWork = isDead && this.mustWork(query);
    const asDead = isDead ? this.decide(query, 'query-dead', mustWork, []) : undefined;
    const decisions = mustWork && !namesRemoved ? [asDead, byVerdict] : [byVerdict, asDead];
    return (
      decisions.find((each) => each?.fails) ??
      decisions.find(Boolean) ?? { subject: subjectOfQuery(query), fails: false }
    );
  }

  /** Call this after all decisions. An audit sees no changes, so it can only tell about accepted dead queries. */
  notices(): Notice[] {
    const relevant = this.gate.accepted?.filter(({ id }) => this.input.command !== 'audit' || id === 'query-dead');
    return (relevant ?? []).flatMap((acceptance): Notice[] => {
      const { id, subject, expires = '' } = acceptance;
      const which = `The acceptance of ${id} for ${subject}`;
      if (!this.used.has(acceptance))
        return [{ id: 'acceptance-unused', message: `${which} matches nothing. Remove it.` }];
      return this.isValid(acceptance) ? [] : [{ id: 'acceptance-expired', message: `${which} expired on ${expires}.` }];
    });
  }

  /** Whether this run is responsible for a dead query. Otherwise the query was dead before, and is only shown. */
  private mustWork(query: Query): boolean {
    const { command, audit, newlyDead } = this.input;
    return command === 'audit' || (command === 'check' ? newlyDead : audit?.readingNewMetrics)?.has(query) === true;
  }

  private decide(
    query: Query,
    id: QueryFindingId,
    isBreaking: boolean,
    causes: readonly ReportedChange[],
  ): QueryDecision {
    const subject = subjectOfQuery(query);
    const severity = this.gate.severities?.[id] ?? (isBreaking ? 'breaking' : FINDINGS[id].severity);
    const accepted =
      this.acceptance((entry) => entry.id === id && entry.subject === subject) ?? inheritedAcceptance(id, causes);
    if (query.hidden) return { id, severity: 'info', subject, fails: false };
    return { id, severity, subject, fails: !accepted && this.reaches(severity), ...(accepted && { accepted }) };
  }

  private acceptance(applies: (entry: Acceptance) => boolean): GateResult['accepted'] {
    const matches = (this.gate.accepted ?? []).filter(applies);
    for (const match of matches) this.used.add(match);
    const { reason, expires } = matches.find((match) => this.isValid(match)) ?? {};
    return reason === undefined ? undefined : { reason, ...(expires && { expires }) };
  }

  private isValid({ expires }: Acceptance): boolean {
    return expires === undefined || expires >= this.today;
  }

  private reaches(severity: Severity): boolean {
    return this.failOn !== 'never' && SEVERITIES.indexOf(severity) <= SEVERITIES.indexOf(this.failOn);
  }
}

/** An acceptance of a general finding also covers the more specific finding that is reported in its place. */
function covers({ id, subject }: Acceptance, change: Change): boolean {
  if (id !== change.id && id !== FINDINGS[change.id].refines) return false;
  return (
    subject === subjectOf(change) ||
    (id === 'label-value-added' && id !== change.id && subject.startsWith(`${change.metric}{`))
  );
}

function subjectOfQuery({ file, owner }: Query): string {
  return `${file}#${owner}`;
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
