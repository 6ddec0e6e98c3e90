import { isLegacyMetricName } from '../../../model/names.js';
import { matcherTest } from '../../queries/promql/matchers.js';
import { ANY, type Matcher, type Selector, type Token } from '../../queries/promql/syntax.js';
import type { Edit } from '../../io/documents/source-text.js';
import { literalRegex, nameTest, nameToken } from '../selection.js';
import { quoted, type Draft } from './draft.js';
import type { SafeRenames } from './safe-renames.js';
import type { LabelMapping, ResultLabels } from './result-labels.js';

export function metricScope(moves: SafeRenames, name: string): ResultLabels {
  const move = moves.of(name);
  const respelled = (label: string): boolean => moves.respelled(name, label).length > 0;
  const fates = (label: string): LabelMapping[] => {
    if (label === '__name__') return [{ name: label, respelled: (move?.name ?? name) !== name }];
    const shared = moves.sharedWithTarget(name, label);
    if (shared !== undefined) {
      const doubt = `${name} and its target both have the label ${shared}, so what to write for ${label} depends on honor_labels.`;
      return [{ name: label, respelled: false, doubt }];
    }
    return moves.mayHave(name, label) ? [{ name: move?.labels.get(label) ?? label, respelled: respelled(label) }] : [];
  };
  return {
    fates,
    moved: [...(move?.labels.keys() ?? []), ...[...(move?.values.keys() ?? []), 'le', 'quantile'].filter(respelled)],
  };
}

/** Follows the renames of the metrics that a selector reads. Gives the new name if it wrote one. */
export function rewriteName(
  draft: Draft,
  selector: Selector,
  names: readonly string[],
  moves: SafeRenames,
): string | undefined {
  const chained = names.find((name) => moves.isChained(name));
  if (chained !== undefined) {
    draft.object(
      `${chained} or one of its labels took a name that was just given up, so a second run would move it again.`,
    );
  }
  const test = nameTest(selector);
  const lost = names.find((name) => !test(moves.of(name)?.name ?? name));
  const to = lost === undefined ? undefined : moves.of(lost)?.name;
  if (to === undefined) return undefined;
  const token = nameToken(selector);
  if (!token) {
    const how = selector.name ? 'a variable' : 'a regex';
    draft.object(`It selects ${lost ?? ''} by ${how} on the name, which does not match ${to}.`);
  } else if (token.quote !== '' || token.variable) draft.respell(token, to);
  else for (const edit of bareNameEdits(draft, selector, token, to)) draft.edit(edit, edit.text);
  return to;
}

/** A name that PromQL does not take bare moves inside the braces. */
function bareNameEdits(draft: Draft, { span, matchers }: Selector, token: Token, to: string): Edit[] {
  if (isLegacyMetricName(to)) return [{ ...token.span, text: to }];
  const brace = draft.written(span).indexOf('{');
  if (brace < 0) return [{ ...token.span, text: `{${quoted(to, '"')}}` }];
  return [
    { start: span.start, end: span.start + brace + 1, text: `{${quoted(to, '"')}${matchers.length > 0 ? ', ' : ''}` },
  ];
}

/** Follows respelled values and bounds. With `keepOld` the matcher takes the old spelling as well. */
export function rewriteValue(
  draft: Draft,
  matcher: Matcher,
  names: readonly string[],
  moves: SafeRenames,
  keepOld: boolean,
): void {
  const { label, operator, value } = matcher;
  // A variable that is filled from a query follows the data by itself.
  if (value.text.includes(ANY)) return;
  if (operator.endsWith('~')) {
    checkRegex(draft, matcher, names, moves);
    return;
  }
  if (!value.variable && names.some((name) => moves.hidesSpelling(name, label.text, value.text))) {
    draft.object(
      `The values of ${label.text} were respelled, and neither source shows what became of ${quoted(value.text, '"')}.`,
    );
  }
  const choices = names
    .filter((name) => moves.mayHave(name, label.text))
    .map((name) => moves.spellings(name, label.text, value.text));
  const spellings = [...new Set(choices.flat())];
  if (spellings.every((each) => each === value.text)) return;
  const wanted = keepOld ? [...new Set([value.text, ...spellings])] : spellings;
  if (wanted.length === 1 || value.variable) {
    draft.respell(value, spellings.find((each) => each !== value.text) ?? '');
    return;
  }
  const at = draft.text.lastIndexOf(operator, value.span.start - 1);
  draft.edit({ start: at, end: at + operator.length }, operator === '=' ? '=~' : '!~');
  draft.respell(value, wanted.map(literalRegex).join('|'));
}

/** A regex is never rewritten: it either treats both spellings alike or is left to its author. */
function checkRegex(draft: Draft, matcher: Matcher, names: readonly string[], moves: SafeRenames): void {
  const label = matcher.label.text;
  const test = matcherTest(matcher);
  for (const name of names) {
    for (const from of moves.respelled(name, label)) {
      const to = moves.spellings(name, label, from).find((each) => test?.(each) !== test?.(from));
      if (to === undefined) continue;
      draft.object(`Its regex on ${label} tells ${quoted(from, '"')} from ${quoted(to, '"')}, the new spelling.`);
    }
  }
}
