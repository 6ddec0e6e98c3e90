/** The lower-case words of a name or a sentence: `httpRequests_total` gives http, requests and total. */
export function wordsOf(text: string): string[] {
  const spaced = text.replace(/(\p{Ll})(\p{Lu})/gu, '$1 $2').toLowerCase();
  return spaced.match(/[\p{L}\p{N}]+/gu) ?? [];
}

export function singular(word: string): string {
  return word.replace(/(?<=..)ies$/, 'y').replace(/(?<=..)s$/, '');
}

/** The share of all their words that both lists have, from 0 to 1. */
export function overlap(a: readonly string[], b: readonly string[]): number {
  const [first, second] = [new Set(a), new Set(b)];
  const shared = [...first].filter((word) => second.has(word)).length;
  return shared === 0 ? 0 : shared / (first.size + second.size - shared);
}

/** One list holds every word of the other. */
export function nested(a: readonly string[], b: readonly string[]): boolean {
  const [short, long] = a.length <= b.length ? [a, b] : [b, a];
  return short.length > 0 && short.every((word) => long.includes(word));
}

/** On each line, the words before the slash are opposites of the words after it. */
const OPPOSITES = [
  'hit hits / miss misses',
  'min minimum low lowest / max maximum high highest',
  'in inbound incoming ingress input rx receive received / out outbound outgoing egress output tx transmit transmitted send sent',
  'read reads / write writes written',
  'request requests / response responses',
  'success successes successful succeeded ok / fail failed failure failures error errors',
  'used active busy / free available idle inactive',
  'open opened start started created / close closed end ended finished completed deleted',
  'produced producer published / consumed consumer',
  'upload uploads uploaded / download downloads downloaded',
  'src source from / dst dest destination target to',
  'client local / server remote',
].map((line) => line.split(' / ').map((side) => side.split(' ')));

/** Whether two names are opposites, such as hits and misses. Those often share help and labels, but are never a rename. */
export function opposed(a: readonly string[], b: readonly string[]): boolean {
  const [onlyA, onlyB] = [a.filter((word) => !b.includes(word)), b.filter((word) => !a.includes(word))];
  const has = (words: readonly string[], side: readonly string[] = []): boolean =>
    words.some((word) => side.includes(word));
  return OPPOSITES.some(
    ([one, other]) => (has(onlyA, one) && has(onlyB, other)) || (has(onlyA, other) && has(onlyB, one)),
  );
}
