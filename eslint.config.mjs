import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import tseslint from 'typescript-eslint';

/** What each folder under `src/` may import. `cli/` may import all. */
const mayImport = {
  model: [],
  metrics: ['model'],
  formats: ['model'],
  registry: ['model', 'metrics', 'formats'],
  adapters: ['model', 'formats', 'registry'],
  transport: ['model', 'formats', 'registry', 'adapters'],
  diff: ['model'],
  queries: ['model'],
  impact: ['model', 'diff', 'queries'],
  migrate: ['model', 'registry', 'diff', 'queries', 'impact'],
  report: ['model', 'diff', 'impact'],
};
const folders = [...Object.keys(mayImport), 'cli'];
const oldClients = {
  regex: '^(prom-client|@prometheus-io/client|@platformatic/prom-client)',
  message: 'Old registries are handed to us; src/ never imports them.',
};

function importRule([folder, allowed]) {
  const barred = folders.filter((other) => other !== folder && !allowed.includes(other));
  const otherFolders = {
    regex: `^(\\.\\./)+((${barred.join('|')})/|(index|diff)\\.js$)`,
    message: `${folder}/ may import ${allowed.join(', ') || 'no other folder'}.`,
  };
  return {
    files: [`src/${folder}/**`],
    rules: { 'no-restricted-imports': ['error', { patterns: [oldClients, otherFolders] }] },
  };
}

export default defineConfig(
  { ignores: ['dist', '**/generated'] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  {
    files: ['src/**/*.ts'],
    extends: [tseslint.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname } },
    rules: {
      'no-restricted-imports': ['error', { patterns: [oldClients] }],
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }],
      '@typescript-eslint/no-confusing-void-expression': ['error', { ignoreArrowShorthand: true }],
      '@typescript-eslint/no-unnecessary-condition': ['error', { allowConstantLoopConditions: true }],
      '@typescript-eslint/switch-exhaustiveness-check': ['error', { considerDefaultExhaustiveForUnions: true }],
    },
  },
  { files: ['{test,fixtures}/**/*.{ts,mts,cts}'], extends: [tseslint.configs.recommended] },
  Object.entries(mayImport).map(importRule),
);
