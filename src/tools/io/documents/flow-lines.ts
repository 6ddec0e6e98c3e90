/** The start of a value in brackets, braces or quotes. */
const OPENING = /^[ \t]*(?:- +)*(?:[\w"'./-]+: +)?(?=[[{"'])/gm;
const TOKEN = /"(?:[^"\\]|\\[^])*"|(?<!\w)'(?:[^']|'')*'|(?<=\s)#.*|[[\]{}]/g;

/**
 * Prometheus accepts a value in brackets or quotes whose later lines are not indented, though YAML forbids it. This
 * puts each such value that reaches `from` on one line. Line breaks and comments become spaces, so offsets stay.
 */
export function joinFlowLines(text: string, from: number): string {
  let joined = '';
  for (const match of text.matchAll(OPENING)) {
    const start = match.index + match[0].length;
    if (start < joined.length) continue;
    const end = endOfValue(text, start);
    if (end === undefined) break;
    const value = text.slice(start, end);
    joined += text.slice(joined.length, start) + (end < from ? value : onOneLine(value));
  }
  return joined + text.slice(joined.length);
}

function endOfValue(text: string, start: number): number | undefined {
  let depth = 0;
  TOKEN.lastIndex = start;
  for (let token; (token = TOKEN.exec(text)?.[0]);) {
    depth += Number('[{'.includes(token)) - Number(']}'.includes(token));
    if (depth <= 0) return TOKEN.lastIndex;
  }
  return undefined;
}

function onOneLine(value: string): string {
  return value
    .replace(TOKEN, (token) => (token.startsWith('#') ? ' '.repeat(token.length) : token))
    .replace(/[\r\n]/g, ' ');
}
