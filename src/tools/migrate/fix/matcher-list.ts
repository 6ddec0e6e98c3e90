import type { Labels } from '../../../model/labels.js';
import { isLegacyLabelName, isLegacyMetricName } from '../../../model/names.js';
import { nameToken, type Matcher, type Selector } from '../../queries/promql/syntax.js';
import { Draft, quoted } from './draft.js';
import { rewriteLabels, rewriteName, rewriteValue } from './selectors.js';
import type { Successor } from './successors.js';

/** Makes a selector select the series of one successor. It adds the matchers of a fold, and removes those of a move. */
export function selectSuccessor(draft: Draft, selector: Selector, successor: Successor): void {
  const { before, after } = successor.lineage.subsets;
  const own = selector.matchers.filter(({ label }) => label.text !== '__name__');
  const kept = own.filter(({ label }) => !Object.hasOwn(before.labels, label.text));
  const added = matchersFor(after.labels, own.at(-1)?.value.quote || '"');
  const inPlace = kept.length === own.length && isLegacyMetricName(successor.name);
  const target = inPlace ? draft : new Draft(draft.text);
  rewriteName(target, selector, [successor]);
  for (const matcher of kept) {
    rewriteLabels(target, [matcher.label], successor.labels);
    rewriteValue(target, matcher, [successor], false);
  }
  if (inPlace) {
    insertMatchers(draft, selector, added);
    return;
  }
  if (target.objection !== undefined) draft.object(target.objection);
  if (hasOtherText(draft, selector))
    draft.object('Its matchers must be rearranged, but a variable or a comment is among them.');
  const isBare = isLegacyMetricName(successor.name);
  const items = [
    ...(isBare ? [] : [quoted(successor.name, '"')]),
    ...kept.map(({ span }) => target.edited(span)),
    ...added,
  ];
  const braces = items.length > 0 ? `{${items.join(separatorIn(draft, selector.matchers))}}` : '';
  draft.edit(selector.span, (isBare ? successor.name : '') + braces);
}

function matchersFor(labels: Labels, quote: string): string[] {
  return Object.entries(labels).map(([name, value]) => `${labelInQuery(name)}=${quoted(value, quote)}`);
}

export function labelInQuery(name: string): string {
  return isLegacyLabelName(name) ? name : quoted(name, '"');
}

function insertMatchers(draft: Draft, { span, matchers }: Selector, added: readonly string[]): void {
  if (added.length === 0) return;
  const separator = separatorIn(draft, matchers);
  const [written, text] = [draft.written(span), added.join(separator)];
  const insert = (offset: number, inserted: string): void => {
    draft.edit({ start: span.start + offset, end: span.start + offset }, inserted);
  };
  const last = /["'`](?=[\s,]*\}$)/.exec(written);
  if (!written.includes('{')) insert(written.length, `{${text}}`);
  else if (last && !written.includes('#')) insert(last.index + 1, separator + text);
  // A variable at the end may be empty or end in a comma, so the new matchers go first.
  else insert(written.indexOf('{') + 1, /\{\s*\}$/.test(written) ? text : text + separator);
}

function separatorIn(draft: Draft, [first, second]: readonly Matcher[]): string {
  return first && second && draft.written({ start: first.span.end, end: second.span.start }) === ',' ? ',' : ', ';
}

/** Whether the selector holds anything besides its name, plain matchers and punctuation. */
function hasOtherText(draft: Draft, selector: Selector): boolean {
  const { span, name, matchers } = selector;
  if (nameToken(selector)?.variable || matchers.some(({ label }) => label.variable)) return true;
  const spans = [...(name ? [name.span] : []), ...matchers.map((matcher) => matcher.span)].sort(
    (a, b) => a.start - b.start,
  );
  const starts = [span.start, ...spans.map(({ end }) => end)];
  return starts.some((start, i) => /[^\s{},]/.test(draft.written({ start, end: spans[i]?.start ?? span.end })));
}
