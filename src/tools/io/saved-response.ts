import { unreadable } from './faults.js';

/** The status line and headers that `curl -i` leaves on top of a download. */
export interface ResponseHead {
  /** As saved, with the heads of any redirects before it and the blank line after. */
  readonly text: string;
  /** Of the last response, by lower-case name. */
  readonly headers: ReadonlyMap<string, string>;
}

const STATUS_LINE = /^HTTP\/\d(?:\.\d)? (\d{3})[^\r\n]*/;

/** Finds the head at the start of `text`, if there is one. A response other than 200 is an error. */
export function findResponseHead(text: string, file: string): ResponseHead | undefined {
  let length = 0;
  let last: string | undefined;
  while (STATUS_LINE.test(text.slice(length))) {
    const blank = /\r?\n\r?\n/.exec(text.slice(length));
    if (!blank) throw unreadable(file, 'this holds HTTP headers and no body. Download it again, without `curl -I`.');
    last = text.slice(length, length + blank.index);
    length += blank.index + blank[0].length;
  }
  if (last === undefined) return undefined;
  const [statusLine = '', status] = STATUS_LINE.exec(last) ?? [];
  if (status !== '200')
    throw unreadable(file, `this is a saved "${statusLine.trim()}" response, not what was asked for.`);
  const fields = [...last.matchAll(/^([\w-]+):(.*)$/gm)];
  return {
    text: text.slice(0, length),
    headers: new Map(fields.map(([, name = '', value = '']) => [name.toLowerCase(), value.trim()])),
  };
}

/** Refuses a body that is shorter than its head announced. */
export function checkLength({ headers }: ResponseHead, bodyBytes: number, file: string): void {
  // A client may have decompressed the body, and an editor may have trimmed its last line break.
  const announced = headers.has('content-encoding') ? 0 : Number(headers.get('content-length') ?? 0);
  if (bodyBytes + 1 >= announced || Number.isNaN(announced)) return;
  throw unreadable(
    file,
    `the download is cut off: Content-Length is ${announced}, and the body has ${bodyBytes} bytes.`,
  );
}
