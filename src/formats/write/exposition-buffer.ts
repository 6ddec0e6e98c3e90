import { formatNumber } from '../../model/numbers.js';

const ZERO = 0x30;
const INT32_MAX = 2 ** 31 - 1;
/** Below this length, copying characters in a loop beats the call into Node's encoder. */
const SHORT_TEXT = 16;

/**
 * The bytes of an exposition while it is written. Writing bytes in place, instead of joining strings and encoding them
 * afterwards, is most of what makes a scrape fast. A `spare` buffer is used if it is large enough.
 */
export class ExpositionBuffer {
  length = 0;
  private bytes: Buffer;
  private words: DataView;

  constructor(capacity: number, spare?: ArrayBufferLike) {
    const fits = spare && spare.byteLength >= capacity;
    this.bytes = fits ? Buffer.from(spare) : Buffer.alloc(capacity + Math.floor(capacity / 8));
    this.words = wordsOf(this.bytes);
  }

  byte(code: number): void {
    this.reserve(1);
    this.bytes[this.length++] = code;
  }

  text(text: string): void {
    this.reserve(text.length * 3);
    if (text.length >= SHORT_TEXT || !this.tryAscii(text)) this.length += this.bytes.write(text, this.length);
  }

  /**
   * Copies earlier bytes to the end. For one line, copying four bytes at a time is faster than `copyWithin`. Up to
   * three extra bytes are copied, and the next write overwrites them.
   */
  repeat(start: number, end: number): void {
    this.reserve(end - start + 3);
    const { words } = this;
    for (let from = start, to = this.length; from < end; from += 4, to += 4) {
      words.setInt32(to, words.getInt32(from, true), true);
    }
    this.length += end - start;
  }

  number(value: number): void {
    if (value >= 0 && value <= INT32_MAX && Number.isInteger(value)) this.digits(value | 0);
    else this.text(formatNumber(value));
  }

  finish(): Uint8Array {
    return this.bytes.subarray(0, this.length);
  }

  private digits(whole: number): void {
    this.reserve(10);
    const { bytes } = this;
    let end = this.length + 1;
    for (let rest = whole; rest >= 10; rest = (rest / 10) | 0) end++;
    for (let at = end - 1, rest = whole; at >= this.length; at--, rest = (rest / 10) | 0)
      bytes[at] = ZERO + (rest % 10);
    this.length = end;
  }

  private tryAscii(text: string): boolean {
    const { bytes, length } = this;
    for (let i = 0; i < text.length; i++) {
      const code = text.charCodeAt(i);
      if (code > 0x7f) return false;
      bytes[length + i] = code;
    }
    this.length += text.length;
    return true;
  }

  private reserve(extra: number): void {
    if (this.length + extra > this.bytes.length) this.grow(extra);
  }

  private grow(extra: number): void {
    const larger = Buffer.alloc(Math.max(this.bytes.length * 2, this.length + extra));
    this.bytes.copy(larger, 0, 0, this.length);
    this.bytes = larger;
    this.words = wordsOf(larger);
  }
}

function wordsOf({ buffer, byteOffset, byteLength }: Buffer): DataView {
  return new DataView(buffer, byteOffset, byteLength);
}
