import { chmodSync, lstatSync, readdirSync, readFileSync, statSync, symlinkSync } from 'node:fs';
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
