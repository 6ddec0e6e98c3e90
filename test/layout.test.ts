import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { expect, it } from 'vitest';
import { ROOT } from './run-script.js';

const SOURCE = join(ROOT, 'src');
const texts = new Map(
  readdirSync(SOURCE, { recursive: true, encoding: 'utf8' })
    .filter((file) => /\.m?ts$/.test(file) && !file.includes('generated'))
    .map((file) => [file, readFileSync(join(SOURCE, file), 'utf8')]),
);

it('no file imports itself through others, not even for types', () => {
  const done = new Set<string>();
  const circles: string[] = [];
  function visit(file: string, path: string[]) {
    if (path.includes(file)) circles.push([...path.slice(path.indexOf(file)), file].join(' → '));
    else if (!done.has(file)) {
      for (const [, target] of texts.get(file)?.matchAll(/(?:from |import\()'(\.[^']+)\.js'/g) ?? []) {
        visit(relative(SOURCE, join(SOURCE, dirname(file), `${target}.ts`)), [...path, file]);
      }
      done.add(file);
    }
  }
  for (const file of texts.keys()) visit(file, []);
  expect(circles).toEqual([]);
});

it('an exported name is declared once', () => {
  const places = new Map<string, Set<string>>();
  // The drop-in has prom-client's names, and every command has a `createCommand`.
  for (const [file, text] of [...texts].filter(([file]) => !/compat|prom-client\.ts|commands/.test(file))) {
    for (const [, name] of text.matchAll(
      /^export (?:async |abstract )?(?:function\*?|class|interface|type|const) (\w+)/gm,
    )) {
      places.set(name, (places.get(name) ?? new Set()).add(file));
    }
  }
  expect([...places].flatMap(([name, files]) => (files.size > 1 ? `${name}: ${[...files].join(', ')}` : []))).toEqual(
    [],
  );
});
