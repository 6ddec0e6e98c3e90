import { isLegacyMetricName } from '../../../model/names.js';
import { matcherTest, nameTest } from '../../queries/promql/matchers.js';
import { ANY, nameToken, type Matcher, type Selector, type Token } from '../../queries/promql/syntax.js';
import type { Edit } from '../../io/documents/source-text.js';
import { escapeRegex } from '../../io/regex.js';
import { quoted, type Draft } from './draft.js';
import { doubtAbout, newNames, type ResultLabels } from './result-labels.js';
import type { Successor } from './successors.js';

/** Writes the new name of the metrics that a selector reads, unless the selector already matches it. */
export function rewriteName(draft: Draft, selector: Selector, successors: readonly Successor[]): void {
  const test = nameTest(selector);
  const lost = successors.find(({ name }) => !test(name));
  if (!lost) return;
  const [token, to] = [nameToken(selector), lost.name];
  if (!token) {
    const how = selector.name ? 'a variable' : 'a regex';
    draft.object(`It selects ${lost.metric.name} by ${how} on the name, which does not match ${to}.`);
  } else if (token.quote !== '' || token.variable) draft.respell(token, to);
  else for (const edit of bareNameEdits(draft, selector, token, to)) draft.edit(edit, edit.text);
}

/** Renames the labels of a list. */
export function rewriteLabels(draft: Draft, tokens: readonly Token[], scope: ResultLabels): void {
  const listed = new Set(tokens.map(({ text }) => text));
  for (const token of tokens) {
    const [name] = newNames(scope, token.text);
    const doubt = doubtAbout(scope, token.text);
    if (doubt !== undefined) draft.object(doubt);
    // A list that has both names already works before and after the change.
    else if (name !== undefined) draft.respell(token, listed.has(name) ? token.text : name);
  }
}

/** A name that PromQL accepts only in quotes moves inside the braces. */
function bareNameEdits(draft: Draft, { span, matchers }: Selector, token: Token, to: string): Edit[] {
  if (isLegacyMetricName(to)) return [{ ...token.span, text: to }];
  const brace = draft.written(span).indexOf('{');
  if (brace < 0) return [{ ...token.span, text: `{${quoted(to, '"')}}` }];
  return [
    { start: span.start, end: span.start + brace + 1, text: `{${quoted(to, '"')}${matchers.length > 0 ? ', ' : ''}` },
  ];
}

/** Follows respelled values and bounds. With `keepOld` the matcher takes the old spelling as well. */
export function rewriteValue(draft: Draft, matcher: Matcher, successors: readonly Successor[], keepOld: boolean): void {
  const { label, operator, value } = matcher;
  // A variable that is filled from a query follows the data by itself.
  if (value.text.includes(ANY)) return;
  if (operator.endsWith('~')) {
    checkRegex(draft, matcher, successors);
    return;
  }
  if (!value.variable && successors.some((each) => each.hidesSpelling(label.text, value.text))) {
    draft.object(
      `The values of ${label.text} were respelled, and neither source shows what became of ${quoted(value.text, '"')}.`,
    );
  }
  const choices = successors
    .filter((each) => each.mayHave(label.text))
    .map((each) => each.spellings(label.text, value.text));
  const spellings = [...new Set(choices.flat())];
  if (spellings.every((each) => each === value.text)) return;
  const wanted = keepOld ? [...new Set([value.text, ...spellings])] : spellings;
  if (wanted.length === 1 || value.variable) {
    draft.respell(value, spellings.find((each) => each !== value.text) ?? '');
    return;
  }
  const at = draft.text.lastIndexOf(operator, value.span.start - 1);
  draft.edit({ start: at, end: at + operator.length }, operator === '=' ? '=~' : '!~');
  draft.respell(value, wanted.map(escapeRegex).join('|'));
}

/** A regex is never rewritten. If it treats the old and the new spelling differently, a person must edit it. */
function checkRegex(draft: Draft, matcher: Matcher, successors: readonly Successor[]): void {
  const label = matcher.label.text;
  const test = matcherTest(matcher);
  for (const successor of successors) {
    for (const from of successor.respelled(label)) {
      const to = successor.spellings(label, from).find((each) => test?.(each) !== test?.(from));
      if (to === undefined) continue;
      draft.object(
        `Its regex on ${label} treats ${quoted(from, '"')} and its new spelling ${quoted(to, '"')} differently.`,
      );
    }
  }
}
