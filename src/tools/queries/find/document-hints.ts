import { syntaxOf } from '../text/file-kinds.js';

/** A text that holds a whole dashboard or rule file. */
export const HOLDS_QUERIES =
  /"(?:panels|rows|elements|targets|groups)"\s*:|^[ \t]*(?:groups|panels):|^[ \t]*- (?:alert|record):/m;
/** A text that is worth trying as JSON or YAML, whatever it is called. */
const LIKE_A_DOCUMENT = /^\s*\[?\s*\{\s*"[^"]*"\s*:|^[ \t-]*(?:apiVersion|route|source_?[lL]abels):/m;

/** Most files of a repository are programs or plain data. This spares them the parser that keeps positions. */
export function holdsNothing(text: string, path: string): boolean {
  if (syntaxOf(path).quotedOnly) return true;
  if (/expr|query|panels|targets|__name__|Grafana|Prometheus|binaryData|model/.test(text)) return false;
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}

export function looksLikeDocument(text: string): boolean {
  return HOLDS_QUERIES.test(text) || LIKE_A_DOCUMENT.test(text);
}
