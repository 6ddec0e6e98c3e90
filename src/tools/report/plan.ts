import picocolors from 'picocolors';
import type { CounterStatus, Plan, PlannedCounter } from '../migrate/plan.js';
import type { Naming } from '../../client/registry/collector.js';
import { fold } from './folding.js';
import { defuseCiCommands, printable } from './printable.js';
import { count } from './wording.js';
import { placeOf, type Colors } from './query-lines.js';

const HEADINGS: Readonly<Record<CounterStatus, string>> = {
  read: 'Must stay legacy: queries read the old name',
  taken: 'Must stay legacy: another metric has the new name',
  unchecked: 'Standard naming would rename these; give --dashboards and --rules to see which can move',
  free: 'Can move today: no query needs the old name',
};

/** How many items each list shows without `--all`. */
const MOST = { names: 15, queries: 5 };

export function planText(plan: Plan, { color = false, all = false } = {}): string {
  const colors = picocolors.createColors(color);
  const sections = Object.entries(HEADINGS).flatMap(([status, heading]) => {
    const counters = plan.counters.filter((counter) => counter.status === status);
    const mostRead = counters.toSorted((a, b) => b.queries.length - a.queries.length);
    const lines = foldedLines(mostRead, all ? Infinity : MOST.names, (each) => counterLines(each, colors, all));
    return counters.length === 0 ? [] : [[colors.bold(heading), ...lines]];
  });
  if (sections.length === 0) sections.push(['Standard naming would rename nothing: every counter ends in _total.']);
  if (plan.promClient) {
    const { families, moved } = plan.promClient;
    const heading = `Still from prom-client: ${families.length} of ${count(families.length + moved, 'family')}`;
    sections.push([
      colors.bold(heading),
      ...foldedLines(families, all ? Infinity : MOST.names, (name) => [printable(name)]),
    ]);
  }
  sections.push([colors.bold('The naming option for today'), `  new Registry({ naming: ${namingCode(plan.naming)} })`]);
  if (plan.counters.some(({ status }) => status === 'read')) {
    sections.push([
      'To move the rest, rewrite their queries with prombridge fix, or keep the old names on the server',
      'with --emit relabel or --emit rules.',
    ]);
  }
  return defuseCiCommands(`${sections.map((lines) => lines.join('\n')).join('\n\n')}\n`);
}

function counterLines({ metric, to, dual, queries }: PlannedCounter, colors: Colors, all: boolean): string[] {
  const notes = [
    ...(queries.length > 0 ? [count(queries.length, 'query')] : []),
    ...(dual ? ['served under both names'] : []),
  ];
  return [
    `${printable(`${metric} → ${to}`)}${notes.length > 0 ? `   ${colors.dim(notes.join(', '))}` : ''}`,
    ...foldedLines(queries, all ? Infinity : MOST.queries, (query) => [placeOf(query, colors)]).map(
      (line) => `  ${line}`,
    ),
  ];
}

/** The lines of the first items, indented, and a count of the rest. */
function foldedLines<Item>(items: readonly Item[], most: number, linesOf: (item: Item) => string[]): string[] {
  const [shown, folded] = fold(items, most);
  const rest = folded.length > 0 ? [`and ${folded.length} more; --all lists them`] : [];
  return [...shown.flatMap(linesOf), ...rest].map((line) => `  ${line}`);
}

function namingCode(naming: Naming): string {
  const literal = (text: string): string => (/^[\w:.]*$/.test(text) ? `'${text}'` : printable(JSON.stringify(text)));
  if (typeof naming === 'string') return literal(naming);
  const value = (given: string | readonly string[]): string =>
    typeof given === 'string' ? literal(given) : `[${given.map(literal).join(', ')}]`;
  const entries = Object.entries<string | readonly string[]>(naming);
  return `{ ${entries.map(([key, given]) => `${key}: ${value(given)}`).join(', ')} }`;
}
