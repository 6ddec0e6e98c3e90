import type { Change } from '../../diff/change.js';
import type { SourceText, Span } from '../../io/documents/source-text.js';

/** A use of a metric or a label outside PromQL, which the change harms. */
export interface Reference {
  readonly kind: 'relabel' | 'mention';
  readonly owner: string;
  readonly source: SourceText;
  /** The name within `source.text`. */
  readonly span: Span;
  /** Default: `broken`. */
  readonly verdict?: 'changed';
  /** What happens, in words that follow the owner's name. */
  readonly effect: string;
  /** What the user can do about it, as a sentence. */
  readonly advice: string;
  readonly causes: readonly Change[];
}

/** Where a name stands as a whole word. A part of a recorded name, a rule group, a file or a variable does not count. */
export function occurrences(name: string, text: string): Span[] {
  const spans: Span[] = [];
  for (let start = text.indexOf(name); start >= 0; start = text.indexOf(name, start + 1)) {
    const end = start + name.length;
    const before = text.slice(Math.max(start - 7, 0), start);
    const startsWord = /%[\dA-F]{2}$/.test(before) || !/(?:[\w$]|\w:|\.rules\.)$/.test(before);
    if (startsWord && !/^(?:\w|:\w|\.(?:json|ya?ml|[jt]s|py|sh|md|png|\w+sonnet)\b)/.test(text.slice(end, end + 12)))
      spans.push({ start, end });
  }
  return spans;
}
