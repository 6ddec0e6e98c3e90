const SNIFFED = 4096;

/** A length, then the tag of a family's name, and soon a byte that no text holds. */
export function looksLikeProtobuf(bytes: Uint8Array): boolean {
  const afterLength = bytes.subarray(0, 5).findIndex((byte) => byte < 0x80) + 1;
  const isBinary = (byte: number): boolean => byte < 0x09 || byte === 0x12 || byte === 0x18;
  return bytes[afterLength] === 0x0a && bytes.subarray(0, SNIFFED).some(isBinary);
}
