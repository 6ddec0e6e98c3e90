/** A string literal, closed or not. */
export const STRING = /"(?:[^"\\]|\\[^])*"?|'(?:[^'\\]|\\[^])*'?|`[^`]*`?/;

const ESCAPE = /\\(?:([0-7]{3})|x([\da-f]{2})|u([\da-f]{4})|U(000[\da-f]{5}|0010[\da-f]{4})|([^]))/gi;
const BYTES = /(?:\\x[89a-f][\da-f]|\\[23][0-7]{2})+/gi;
const CONTROLS = new Map(Object.entries({ a: '\x07', b: '\b', f: '\f', n: '\n', r: '\r', t: '\t', v: '\v' }));

/** The value of a PromQL string literal, which follows Go's rules. An escape that Go lacks is kept as written. */
export function unquote(literal: string): string {
  const body = literal.slice(1, -1);
  if (literal.startsWith('`') || !body.includes('\\')) return body;
  return body
    .split('\\\\')
    .map((part) => unescape(part.replace(BYTES, (run) => Buffer.from(unescape(run), 'latin1').toString())))
    .join('\\');
}

function unescape(text: string): string {
  return text.replace(
    ESCAPE,
    (escape, octal?: string, byte?: string, short?: string, long?: string, other?: string) => {
      if (other !== undefined) return CONTROLS.get(other) ?? (other === '"' || other === "'" ? other : escape);
      return String.fromCodePoint(octal ? parseInt(octal, 8) : parseInt(byte ?? short ?? long ?? '', 16));
    },
  );
}
