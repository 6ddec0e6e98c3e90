import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { ROOT } from '../run-script.js';

const read = (path: string) => readFileSync(join(ROOT, path), 'utf8');
const CODES = read('src/model/error-codes.ts').match(/PROMBRIDGE_\w+/g);

it('docs/errors.md gives a cause and a remedy for each code, and for no other', () => {
  const rows = read('docs/errors.md').matchAll(/^\| `(PROMBRIDGE_\w+)` +\| \S.* \| \S.* \|$/gm);
  expect(Array.from(rows, ([, code]) => code).sort()).toEqual(CODES.toSorted());
});

it.each(['src', 'test'])('each code is used in %s/', (folder) => {
  const paths = readdirSync(join(ROOT, folder), { recursive: true, encoding: 'utf8' });
  const files = paths.filter((path) => /\.[cm]?[jt]s$/.test(path) && !path.endsWith('error-codes.ts'));
  const used = new Set(files.flatMap((path) => read(join(folder, path)).match(/PROMBRIDGE_\w+/g) ?? []));
  expect(CODES.filter((code) => !used.has(code))).toEqual([]);
});
