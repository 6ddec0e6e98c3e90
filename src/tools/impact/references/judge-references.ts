import type { Diff } from '../../diff/version-diff.js';
import type { SearchedFile } from '../../queries/find-queries.js';
import { programLanguage } from '../../queries/text/file-kinds.js';
import { judgeQueries, type JudgeOptions } from '../judge-queries.js';
import type { QueryImpact } from '../query-impact.js';
import { alertLabelMentions, labelsLostByAlerts, losesLabel, metricLabelMentions } from './label-mentions.js';
import { nameMentions } from './mentions.js';
import type { Reference } from './reference.js';
import { relabelReferences } from './relabelling.js';
import { removedNames } from './removed-names.js';

const CLIENT_LIBRARY =
  /["'](?:prom-client|prombridge|@prometheus-io\/client|@platformatic\/prom-client|[\w@/-]*nestjs-prom\w*)["'/]|\bprometheus_client\b|client_golang\/prometheus["/]|\bio\.(?:prometheus|micrometer)\./;
const WRITES_QUERIES = /grafana|promql|\brate\(|api\/v1\/query/i;
/** A string longer than this is shown by its line only. */
const LONGEST_EXCERPT = 300;

/**
 * Judges what reads metrics outside PromQL: keep and drop lists, mentions of removed names, and uses of lost labels.
 * It gives only those that the change harms. `impacts` are those of the files' queries, if they are at hand.
 */
export function judgeReferences(
  files: readonly SearchedFile[],
  diff: Diff,
  options: JudgeOptions,
  impacts?: readonly QueryImpact[],
): QueryImpact[] {
  const [view] = diff.views;
  if (!view || diff.changes.length === 0) return [];
  const removed = removedNames(view);
  const losesLabels = diff.changes.some(losesLabel);
  const readers = withoutInstrumentation(files).filter(({ strings }) => strings.length > 0);
  const rules = files.flatMap(({ queries }) => queries.filter(({ kind }) => kind === 'alert' || kind === 'record'));
  const lost =
    losesLabels && readers.length > 0
      ? labelsLostByAlerts(impacts ?? judgeQueries(rules, diff, options), diff.changes)
      : [];
  let queried: Set<string> | undefined;
  const isQueried = (name: string): boolean => {
    queried ??= new Set(files.flatMap(({ queries }) => queries.flatMap(({ expr }) => expr.match(/[\w:]+/g) ?? [])));
    return queried.has(name);
  };
  const references = [
    ...files.flatMap(({ relabelLists }) =>
      relabelLists.flatMap((list) => relabelReferences(list, view, [options.job ?? []].flat(), isQueried)),
    ),
    ...readers.flatMap((file) => [
      ...nameMentions(file.strings, removed),
      ...alertLabelMentions(file.strings, lost),
      ...(losesLabels ? metricLabelMentions(file, view) : []),
    ]),
  ];
  const indexes = new Map(diff.changes.map((change, index) => [change, index]));
  const byPlace = new Map<string, QueryImpact>();
  for (const reference of references) {
    const impact = impactOf(
      reference,
      reference.causes.flatMap((change) => indexes.get(change) ?? []),
    );
    const { file, line, column } = impact.query;
    const place = JSON.stringify([file, line, column, reference.kind === 'relabel' && impact.causes]);
    if (!byPlace.has(place)) byPlace.set(place, impact);
  }
  return [...byPlace.values()];
}

/**
 * The service's own code names a metric in order to declare it, often through a constant in another file. So once a
 * program uses a Prometheus client, its other files count only if they deal with queries.
 */
function withoutInstrumentation(files: readonly SearchedFile[]): SearchedFile[] {
  const clients = new Set(files.filter(({ path, text }) => programLanguage(path) && CLIENT_LIBRARY.test(text)));
  const languages = new Set([...clients].map(({ path }) => programLanguage(path)));
  return files.filter((file) => {
    if (!languages.has(programLanguage(file.path))) return true;
    return (
      !clients.has(file) &&
      (file.queries.length > 0 || file.strings.some(({ source }) => WRITES_QUERIES.test(source.text)))
    );
  });
}

function impactOf({ kind, owner, source, span, verdict, effect, advice }: Reference, causes: number[]): QueryImpact {
  const from = source.text.length > LONGEST_EXCERPT ? Math.max(span.start - LONGEST_EXCERPT / 3, 0) : 0;
  const expr = source.text.slice(from, from + LONGEST_EXCERPT);
  const marked = { start: span.start - from, end: Math.min(span.end - from, expr.length) };
  return {
    query: { ...source.positionAt(span.start), kind, owner, expr, templates: [], variables: new Map() },
    verdict: verdict ?? 'broken',
    effect,
    message: `${kind === 'relabel' ? 'The list' : 'The file'} ${effect}. ${advice}`,
    causes: causes.sort((a, b) => a - b),
    marks: [{ span: marked, note: advice }],
    chain: [],
    countsTwice: false,
    dependents: [],
  };
}
