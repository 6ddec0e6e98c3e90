import { STRING } from './strings.js';

const SKIPPED = `${STRING.source}|#.*`;
const TOKEN = new RegExp(`${SKIPPED}|([-+*/%^<>@()[]|[=!]=(?!\\s*["'])|\\b(?:and|or|unless|atan2|offset)\\b)`, 'gi');

/** Bounds the depth of a query's tree before anything recurses. Each operator in a chain is one more level. */
export function nestsDeeperThan(text: string, limit: number): boolean {
  if (text.length <= limit) return false;
  const outer: number[] = [];
  let depth = 0;
  for (const [, token] of text.matchAll(TOKEN)) {
    if (token === undefined) continue;
    if (token === '(') outer.push(depth);
    depth = token === ')' ? (outer.pop() ?? depth) : depth + 1;
    if (depth > limit) return true;
  }
  return false;
}
