// A terminal acts on control characters, and bidirectional overrides reorder what the reader sees.
const UNPRINTABLE = /[\p{Cc}\p{Cs}\u2028\u2029\u202a-\u202e\u2066-\u2069\ufffe\uffff]/gu;
const SHORT_FORMS = new Map([
  ['\n', '\\n'],
  ['\r', '\\r'],
  ['\t', '\\t'],
]);

/** Makes users' text safe to show on one line, by escaping what a terminal or an XML parser would act on. */
export function printable(text: string): string {
  return text.replace(
    UNPRINTABLE,
    (character) => SHORT_FORMS.get(character) ?? `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

/** Like `printable`, for text whose line breaks and tabs are layout. */
export function printableLines(text: string): string {
  return text.replace(/\r\n/g, '\n').replace(/[^\n\t]+/g, printable);
}

/** Breaks up `::command` and `##[command]` with a backslash, because a CI runner executes such lines in its log. */
export function defuseCiCommands(output: string): string {
  return output.replace(/^(\s*:)(?=:)|(##)(?=(?:vso)?\[)/gm, '$1$2\\');
}

/** A value as a JSON document. `JSON.stringify` alone does not escape every character that a terminal acts on. */
export function printableJson(value: unknown): string {
  return `${printableLines(JSON.stringify(value, null, 2))}\n`;
}
