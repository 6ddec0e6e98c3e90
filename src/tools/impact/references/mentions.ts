import type { Span } from '../../io/documents/source-text.js';
import { maskHoles } from '../../queries/promql/holes.js';
import { compileRegex } from '../../queries/promql/matchers.js';
import { hasProseKey, isOrdinaryWord, type FileString } from '../../queries/text/file-string.js';
import { occurrences, type Reference } from './reference.js';
import type { RemovedName } from './removed-names.js';

const METRIC_KEY = /metric|series|(?:allow|white)_?list/i;
const PATTERN = /^(?=.*[|*+?])[\w:.*+?|()[\]^$\\-]+$/;

/** A shell command may consist of plain words too. */
const COMMAND = /\||\b(?:grep|awk|curl|promtool|mimirtool)\b/;
const LIST_ENTRY = /^\s*[\w:.]+\s*$/;

/** Whether a string is meant for a machine: not a description, a log message or a sentence. */
export function isMachineRead(string: FileString): boolean {
  if (string.isKey) return true;
  const words = string.source.text.trim().split(/\s+/);
  const plain = words.filter((word) => /^\(?[A-Za-z][a-z']*[.,:;!?)]*$/.test(word));
  const isSentence = plain.length >= 3 && plain.length >= words.length * 0.6 && !COMMAND.test(string.source.text);
  return !hasProseKey(string) && !isSentence;
}

/** The uses of removed names in the strings of one file. */
export function nameMentions(strings: readonly FileString[], removed: readonly RemovedName[]): Reference[] {
  return strings.flatMap((string, index) => {
    const { source, owner } = string;
    const isPattern = PATTERN.test(source.text) && /\w{2}[_:]/.test(source.text);
    const candidates = isPattern ? removed : removed.filter(({ name }) => source.text.includes(name));
    if (candidates.length === 0 || string.isFragment || !isMachineRead(string)) return [];
    const matches = isPattern ? patternTest(source.text) : undefined;
    // A list that has the new name too is ready for the change.
    const nearby = neighboursOf(strings, index);
    const isReady = (successor: string): boolean =>
      matches?.(successor) === true || nearby.some((each) => occurrences(successor, each.source.text).length > 0);

    return candidates.flatMap((candidate): Reference[] => {
      const { name, successor, causes } = candidate;
      if (successor !== undefined && isReady(successor)) return [];
      const byPattern = successor !== undefined && !candidate.isStem && matches?.(name) === true;
      const span = spanOf(candidate, string) ?? (byPattern ? { start: 0, end: source.text.length } : undefined);
      const advice =
        successor === undefined ? 'Remove it there, or restore the metric.' : `The new name is ${successor}.`;
      return span
        ? [{ kind: 'mention', owner: owner || name, source, span, effect: `uses the old name ${name}`, advice, causes }]
        : [];
    });
  });
}

/** A string with those beside it under the same keys. That is the whole list, if the entries are plain names. */
function neighboursOf(strings: readonly FileString[], index: number): FileString[] {
  const keys = strings[index]?.keys.join();
  const lastTowards = (step: number): number => {
    let at = index;
    while (strings[at + step]?.keys.join() === keys) {
      at += step;
      if (!LIST_ENTRY.test(strings[at]?.source.text ?? '') || keys === '') break;
    }
    return at;
  };
  return strings.slice(lastTowards(-1), lastTowards(1) + 1);
}

/** A name that may mean something else counts only as an entry of a list of metrics. */
function spanOf({ name, isStem }: RemovedName, { source, keys, isKey, file }: FileString): Span | undefined {
  const mayBeOther = isStem || isOrdinaryWord(name) || (isKey && name.split('_').length < 3);
  if (mayBeOther && !(source.text.trim() === name && keys.slice(-2).some((key) => METRIC_KEY.test(key))))
    return undefined;
  return occurrences(name, maskHoles({ expr: source.text, kind: 'embedded', file }))[0];
}

/** Agents take regular expressions or globs. A `*` after a letter is almost surely a glob's. */
function patternTest(text: string): ((name: string) => boolean) | undefined {
  const regex = compileRegex(text.replace(/(?<=\w)\*/g, '.*'));
  return regex && ((name) => regex.testExact(name));
}
