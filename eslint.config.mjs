import { basename } from 'node:path';
import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import tseslint from 'typescript-eslint';

const ground = ['model', 'formats'];
const client = ['metrics', 'registry', 'adapters', 'transport', 'cluster'];

/** What each folder under `src/` may import, besides itself. */
const mayImport = {
  model: [],
  formats: ['model'],
  'client/metrics': ['model'],
  'client/registry': [...ground, 'metrics'],
  'client/adapters': [...ground, 'registry'],
  'client/transport': [...ground, 'registry', 'adapters'],
  'client/cluster': [...ground, 'metrics', 'registry', 'adapters'],
  'client/compat': [...ground, ...client],
  'tools/io': ['model'],
  'tools/diff': ['model'],
  'tools/queries': ['model', 'io'],
  'tools/snapshot': [...ground, 'diff'],
  'tools/sources': [...ground, ...client, 'io', 'diff', 'snapshot'],
  'tools/lint': [...ground, 'io', 'sources'],
  'tools/impact': ['model', 'io', 'diff', 'queries'],
  'tools/migrate': ['model', 'registry', 'io', 'diff', 'queries', 'sources', 'impact'],
  'tools/report': ['model', 'registry', 'io', 'diff', 'queries', 'impact', 'lint', 'migrate'],
  'tools/config': ['model', 'io', 'diff', 'sources', 'report'],
  'tools/api': [
    ...ground,
    ...client,
    'io',
    'diff',
    'queries',
    'snapshot',
    'sources',
    'lint',
    'impact',
    'migrate',
    'report',
    'config',
  ],
  cli: [...ground, 'io', 'diff', 'sources', 'migrate', 'report', 'config', 'api'],
};
const oldClients = {
  regex: '^(prom-client|@prometheus-io/client|@platformatic/prom-client)',
  message: 'Old registries are handed to us; src/ never imports them.',
};

function importRule([folder, allowed]) {
  const others = Object.keys(mayImport).filter((other) => other !== folder);
  const barred = others.map((other) => basename(other)).filter((name) => !allowed.includes(name));
  const otherFolders = {
    regex: `^(\\.\\./)+((client/|tools/)?(${barred.join('|')})/|(index|diff|prom-client)\\.js$)`,
    message: `${folder}/ may import ${allowed.join(', ') || 'no other folder'}.`,
  };
  return {
    files: [`src/${folder}/**`],
    rules: { 'no-restricted-imports': ['error', { patterns: [oldClients, otherFolders] }] },
  };
}

export default defineConfig(
  { ignores: ['dist', '**/generated', 'test/released/fixtures', 'test/package/services'] },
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
  {
    files: ['src/**/*.ts'],
    // Only `#` keeps a Pushgateway's credentials out of `console.log`.
    ignores: ['src/client/transport/push/**'],
    rules: { 'no-restricted-syntax': ['error', { selector: 'PrivateIdentifier', message: 'Use `private`.' }] },
  },
  { files: ['{test,fixtures}/**/*.{ts,mts,cts}'], extends: [tseslint.configs.recommended] },
  Object.entries(mayImport).map(importRule),
);
