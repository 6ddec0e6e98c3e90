import type { SourceText } from '../../io/documents/source-text.js';

/** A string in a user's file, outside the dashboards and rules that have a known shape. */
export interface FileString {
  readonly file: string;
  readonly source: SourceText;
  /** The keys that lead to it, the outermost first. In a program, the last may be the function that takes it. */
  readonly keys: readonly string[];
  /** The nearest name or title around it, or else its key. */
  readonly owner: string;
  /** It is itself the key of a map. */
  readonly isKey?: boolean;
  /** It is also listed as a query that cannot be judged. */
  readonly isFragment?: boolean;
}

/** The keys whose value names what is around it, the most telling first. */
export const OWNER_KEYS = ['alert', 'record', 'title', 'name'];

const PROSE_KEY =
  /^_*(?:description|summary|title|message|msg|help|doc(?:s|umentation)|comments?|notes?|content|text|reason|runbook\w*|legend\w*|displayName|alert|log|info|warn(?:ing)?|error|debug|print\w*)$/i;

/** Whether a string is written for people, going by its key. */
export function hasProseKey({ keys }: FileString): boolean {
  return PROSE_KEY.test(keys.at(-1) ?? '');
}

/** Whether a name could as well be an English word, as `jobs` can and `jobs_total` cannot. */
export function isOrdinaryWord(name: string): boolean {
  return /^[A-Za-z]+$/.test(name);
}
