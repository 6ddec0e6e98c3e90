import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { expect, it } from 'vitest';
import { ROOT } from './run-script.js';

/** Each export of `prombridge`, with the public members that it does not inherit from another export. */
function publicSurface(): Map<string, string[]> {
  const entry = join(ROOT, 'src/index.ts');
  const program = ts.createProgram([entry], { strict: true, lib: ['lib.es2023.d.ts'], types: [] });
  const checker = program.getTypeChecker();
  const exported = checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(entry)));
  const symbols = exported.map((symbol) => checker.getAliasedSymbol(symbol));
  const isOwnPublic = (owner, { declarations: [node] = [] }) => {
    if (!node || node.getSourceFile().fileName.includes('node_modules')) return false;
    const declarer = (ts.isParameter(node) ? node.parent.parent : node.parent).symbol;
    const hidden = ts.getCombinedModifierFlags(node) & ts.ModifierFlags.NonPublicAccessibilityModifier;
    const internal = node.getFullText().slice(0, node.getLeadingTriviaWidth()).includes('@internal');
    return !hidden && !internal && (declarer === owner || !symbols.includes(declarer));
  };
  return new Map(
    symbols.map((symbol, i) => {
      const type = checker.getDeclaredTypeOfSymbol(symbol);
      const members = type.isUnion() ? [] : type.getProperties().filter((member) => isOwnPublic(symbol, member));
      return [exported[i].name, members.map(({ name }) => name).filter((name) => /^[a-z]/.test(name))];
    }),
  );
}

const namesIn = (text: string) => [...text.matchAll(/`(?:new )?(\w+)[^`]*`/g)].map(([, name]) => name);

/** A heading documents the names in it with its section. A table row documents those in its first cell with itself. */
function entriesOf(reference: string) {
  const sections = reference.split(/^(?=#)/m).map((text) => ({ subjects: namesIn(text.split('\n')[0]), text }));
  const rows = reference.match(/^\|.*/gm).map((text) => ({ subjects: namesIn(text.split('|')[1]), text }));
  return [...sections, ...rows];
}

const surface = publicSurface();
const entries = entriesOf(readFileSync(join(ROOT, 'docs/api.md'), 'utf8'));

it('docs/api.md has every export of prombridge, and every public member under its owner', () => {
  expect(surface.get('Registry')).toContain('sampleValue');
  const missing = [...surface].flatMap(([name, members]) => {
    const own = entries.filter(({ subjects }) => subjects.includes(name));
    const documented = own.flatMap(({ text }) => namesIn(text));
    return own.length === 0
      ? [name]
      : members.filter((key) => !documented.includes(key)).map((key) => `${name}.${key}`);
  });
  expect(missing).toEqual([]);
});

it('docs/api.md has no entry for something that is neither exported nor a member', () => {
  const known = new Set([...surface].flat(2));
  expect(entries.flatMap(({ subjects }) => subjects).filter((name) => !known.has(name))).toEqual([]);
});
