import type { Query, QueryKind } from '../../queries/query.js';
import type { Diagnosis, ResultChange } from './evidence.js';

const SUBJECTS: Readonly<Record<QueryKind, string>> = {
  panel: 'The panel',
  alert: 'The alert',
  record: 'The recording rule',
  variable: 'The variable',
  annotation: 'The annotation',
  embedded: 'The query',
  relabel: 'The list',
  mention: 'The file',
};

const shifts = (emptied: string, appeared: string, series: string, values: string): Record<ResultChange, string> => {
  return { emptied, satisfied: emptied, always: appeared, appeared, 'other-series': series, 'other-values': values };
};

const PLAIN = shifts('returns nothing', 'now returns data', 'returns other series', 'returns other values');

const EFFECTS: Readonly<Record<QueryKind, Record<ResultChange, string>>> = {
  panel: shifts('shows no data', 'now shows data', 'shows other series', 'shows other values'),
  alert: {
    ...shifts('can no longer fire', 'can now fire', 'fires for other series', 'tests other values'),
    always: 'fires at once',
    satisfied: 'stops firing',
  },
  record: shifts('records nothing', 'now records data', 'records other series', 'records other values'),
  variable: shifts('has no options', 'now has options', 'has other options', 'may have other options'),
  annotation: shifts('marks no events', 'now marks events', 'marks other events', 'marks other events'),
  embedded: PLAIN,
  relabel: PLAIN,
  mention: PLAIN,
};

/** What the user will see, in words that follow the name of the panel or rule. */
export function effectOf({ kind }: Query, { resultChange, evidence: [main] }: Diagnosis): string {
  if (!resultChange) return '';
  if (main?.kind === 'error') return 'fails with an error';
  if (main?.kind === 'counts-twice') return 'now counts twice';
  if (resultChange === 'emptied' || (resultChange === 'always' && kind === 'alert')) return EFFECTS[kind][resultChange];
  const label = main?.label ?? '';
  switch (main?.kind) {
    case 'lost-input':
      return kind === 'panel' ? 'shows wrong data' : 'has silently lost an input';
    case 'lost-label':
      return kind === 'variable' ? EFFECTS.variable.emptied : `can no longer tell series apart by ${label}`;
    case 'lost-filter':
      return `no longer filters by ${label}`;
    case 'lost-printed-label':
      return kind === 'variable' ? EFFECTS.variable.emptied : `prints a blank for ${label}`;
    default:
      return EFFECTS[kind][resultChange];
  }
}

export function messageOf(query: Query, diagnosis: Diagnosis, version: string | undefined): string {
  const [main] = diagnosis.evidence;
  if (diagnosis.verdict === 'unrelated') return 'It reads none of these metrics.';
  if (diagnosis.verdict === 'unaffected') return 'It returns what it did.';
  const where = version === undefined ? '' : ` on Prometheus ${version}`;
  const claim = `${SUBJECTS[query.kind]} ${effectOf(query, diagnosis)}${where}`;
  const cause = main?.causes[0]?.message;
  return `${claim}${main ? `: ${main.reason}` : ''}.${cause === undefined ? '' : ` ${cause}`}`;
}
