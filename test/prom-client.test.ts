import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import promClient from 'prom-client';
import { expect, it } from 'vitest';
import { userProject } from './project.js';
import { ROOT, runScript } from './run-script.js';

const NAMES = [...Object.keys(promClient), 'joinGlobalRegistries', 'MetricType'].sort();

it("has prom-client's exports by require, by name and as the default import", () => {
  const printed = runScript(`
    const required = require('prombridge/prom-client');
    const { default: whole, 'module.exports': _, ...named } = await import('prombridge/prom-client');
    const same = whole === required && named.register === required.register && !required.__esModule;
    console.log(JSON.stringify([Object.keys(required).sort(), Object.keys(named).sort(), same]));`);
  expect(JSON.parse(printed)).toEqual([NAMES, NAMES, true]);
});

it('lets a test stub an export, and ties contentType to the global registry', () => {
  const printed = runScript(`
    const client = require('prombridge/prom-client');
    client.Counter = 'stub';
    client.contentType = client.openMetricsContentType;
    console.log(JSON.stringify([client.Counter, client.contentType, client.register.contentType]));`);
  expect(JSON.parse(printed)).toEqual(['stub', promClient.openMetricsContentType, promClient.openMetricsContentType]);
});

it('uses the classes of the main entry point, and not a copy', () => {
  const printed = runScript(`
    const counter = new (require('prombridge/prom-client').Counter)({ name: 'a', help: 'A.' });
    const { native } = counter[Object.getOwnPropertySymbols(counter)[0]];
    console.log(native.constructor === new prombridge.Registry().counter({ name: 'b_total', help: 'B.' }).constructor);`);
  expect(printed.trim()).toBe('true');
});

it.each([
  ['user.mts', '--module nodenext --target es2022'],
  ['user.ts', '--module commonjs --moduleResolution node10 --target es6 --ignoreDeprecations 6.0'],
])("compiles code that was written for prom-client's types: %s", (file, options) => {
  const source = readFileSync(new URL('client/compat/user-code.mts', import.meta.url), 'utf8');
  const cwd = userProject({
    [file]: source,
    [`old-${file}`]: source.replaceAll('prombridge/prom-client', 'prom-client').replace(/.*\/\/ drop-in only\n/g, ''),
  });
  const tsc = [
    join(ROOT, 'node_modules/typescript/bin/tsc'),
    '--noEmit',
    '--strict',
    '--skipLibCheck',
    '--types',
    'node',
  ];
  const { stdout, status } = spawnSync(process.execPath, [...tsc, ...options.split(' '), file, `old-${file}`], {
    cwd,
    encoding: 'utf8',
  });
  expect([stdout, status]).toEqual(['', 0]);
});
