import { chownSync, linkSync, chmodSync, lstatSync, readdirSync, readFileSync, statSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { writeAtomically } from '../../../src/tools/io/write.js';
import { folderWith } from '../../cli/run-cli.js';

it("keeps a file's mode, and writes through a symbolic link", () => {
  const at = join.bind(null, folderWith({ real: 'old' }));
  chmodSync(at('real'), 0o660);
  symlinkSync('real', at('link'));
  writeAtomically([{ path: at('link'), content: 'new' }]);
  expect(readFileSync(at('real'), 'utf8')).toBe('new');
  expect(statSync(at('real')).mode & 0o777).toBe(0o660);
  expect(lstatSync(at('link')).isSymbolicLink()).toBe(true);
});

it.each([
  ['locked', 'the file is read-only'],
  ['folder', 'it is a folder'],
  ['first/inside', 'a part of the path is not a folder'],
])('changes no file and leaves none behind when %s cannot be written', (name, reason) => {
  const at = join.bind(null, folderWith({ first: 'old', locked: 'old', 'folder/file': '' }));
  chmodSync(at('locked'), 0o444);
  const files = ['first', name].map((file) => ({ path: at(file), content: 'new' }));
  expect(() => writeAtomically(files)).toThrow(`cannot write ${at(name)}: ${reason}`);
  expect(['first', 'locked'].map((file) => readFileSync(at(file), 'utf8'))).toEqual(['old', 'old']);
  expect(readdirSync(at()).sort()).toEqual(['first', 'folder', 'locked', 'node_modules']);
});

it('restores the earlier files and removes new ones when a late rename fails', () => {
  const folder = folderWith({ first: 'old and long', linked: 'old' });
  linkSync(join(folder, 'linked'), join(folder, 'other name'));
  // Staging "late/inside" makes "late" a folder, so only the rename to "late" fails.
  const names = ['first', 'linked', 'new/deep/file', 'late', 'late/inside'];
  const files = names.map((name) => ({ path: join(folder, name), content: 'the new content' }));
  expect(() => writeAtomically(files)).toThrow(/cannot write .*late: it is a folder$/);
  expect(readdirSync(folder).sort()).toEqual(['first', 'linked', 'node_modules', 'other name']);
  expect(['first', 'other name'].map((name) => readFileSync(join(folder, name), 'utf8'))).toEqual([
    'old and long',
    'old',
  ]);
});

it('keeps hard links', () => {
  const folder = folderWith({ file: 'old and long' });
  linkSync(join(folder, 'file'), join(folder, 'link'));
  writeAtomically([{ path: join(folder, 'file'), content: 'né' }]);
  expect(readFileSync(join(folder, 'link'), 'utf8')).toBe('né');
  expect(readdirSync(folder).sort()).toEqual(['file', 'link', 'node_modules']);
});

it.runIf(process.getuid?.() === 0)('keeps the owner', () => {
  const path = join(folderWith({ file: 'old' }), 'file');
  chownSync(path, 1234, 5678);
  writeAtomically([{ path, content: 'new' }]);
  expect(statSync(path)).toMatchObject({ uid: 1234, gid: 5678 });
});
