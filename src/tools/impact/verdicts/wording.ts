import type { Change } from '../../diff/change.js';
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

type Effects = Readonly<Record<ResultChange, string>>;

/** The effects for a query that `verb`s data: "shows no data", "shows other series". */
function dataEffects(verb: string, nothing: string): Effects {
  return {
    emptied: `${verb}s ${nothing}`,
    'empty-for-now': `${verb}s ${nothing} for now`,
    satisfied: `${verb}s ${nothing}`,
    always: `now ${verb}s data`,
    appeared: `now ${verb}s data`,
    'other-series': `${verb}s other series`,
    'other-values': `${verb}s other values`,
    unproven: `may ${verb} other values`,
  };
}

/** The effects for a query whose series are `items`, such as the options of a variable. */
function listEffects(verb: string, verbs: string, items: string): Effects {
  return {
    emptied: `${verbs} no ${items}`,
    'empty-for-now': `${verbs} no ${items} for now`,
    satisfied: `${verbs} no ${items}`,
    always: `now ${verbs} ${items}`,
    appeared: `now ${verbs} ${items}`,
    'other-series': `${verbs} other ${items}`,
    'other-values': `may ${verb} other ${items}`,
    unproven: `may ${verb} other ${items}`,
  };
}

const PLAIN = dataEffects('return', 'nothing');

const EFFECTS: Readonly<Record<QueryKind, Effects>> = {
  panel: dataEffects('show', 'no data'),
  alert: {
    ...dataEffects('test', 'nothing'),
    emptied: 'can no longer fire',
    'empty-for-now': 'cannot fire for now',
    satisfied: 'stops firing',
    always: 'fires at once',
    appeared: 'can now fire',
    'other-series': 'fires for other series',
  },
  record: dataEffects('record', 'nothing'),
  variable: listEffects('have', 'has', 'options'),
  annotation: listEffects('mark', 'marks', 'events'),
  embedded: PLAIN,
  relabel: PLAIN,
  mention: PLAIN,
};

/** Returns what the user will see, in words that follow the name of the panel or rule. */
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
    case 'lost-template-label':
      if (main.mark.template?.usedBy !== undefined) return `needs the missing label ${label}`;
      return kind === 'variable' ? EFFECTS.variable.emptied : `prints a blank for ${label}`;
    case 'old-unit':
      return 'has a threshold in the old unit';
    default:
      return EFFECTS[kind][resultChange];
  }
}

export function messageOf(query: Query, diagnosis: Diagnosis, version: string | undefined): string {
  const [main] = diagnosis.evidence;
  if (diagnosis.verdict === 'unrelated') return 'It reads none of these metrics.';
  if (diagnosis.verdict === 'unaffected') return 'It returns the same result as before.';
  const where = version === undefined ? '' : ` on Prometheus ${version}`;
  const claim = `${SUBJECTS[query.kind]} ${effectOf(query, diagnosis)}${where}`;
  const cause = main?.causes[0]?.message;
  return `${claim}${main ? `: ${main.reason}` : ''}.${cause === undefined ? '' : ` ${cause}`}`;
}

export function unknownMessage(problem: string, [removal]: readonly Change[]): string {
  const named = removal ? ` It names something that the change removes. ${removal.message}` : '';
  return `It cannot be judged: ${problem}${problem.endsWith('?') ? '' : '.'}${named}`;
}
