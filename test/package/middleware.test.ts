import { cpSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, inject, it } from 'vitest';
import { servedSeries, userFolder } from './user-folder.js';

// Each service in services/ uses one real middleware package. What it served on the real prom-client is the expected value.

const SOURCES = join(import.meta.dirname, 'services');
const SERVICES = readdirSync(SOURCES).filter((name) => name !== 'visit.ts');
const PACKAGES = [
  'prom-client@15 typescript@5 @types/node@20 express@5 @types/express@5 express-prom-bundle@8',
  'fastify@5 fastify-metrics@13 @promster/express@15 @promster/types@15 hono@4 @hono/prometheus@1',
  '@nestjs/core@11 @nestjs/common@11 @nestjs/platform-express@11 @willsoto/nestjs-prometheus@6 reflect-metadata rxjs@7',
];

// The packages' own declaration files are checked too, since they import prom-client's types.
const compilerOptions = {
  strict: true,
  target: 'es2022',
  module: 'nodenext',
  experimentalDecorators: true,
  outDir: 'dist',
};
const { path, run, realCopies } = userFolder({
  'package.json': { name: 'shop', private: true },
  'tsconfig.json': { compilerOptions, include: ['src'] },
  '.gitignore': '*.js\n*.mjs\n*.d.ts\n',
});
const copySources = () => cpSync(SOURCES, join(path, 'src'), { recursive: true });
const served = (service: string) => servedSeries(run(`node dist/${service.replace(/ts$/, 'js')}`));
const before = new Map<string, string[]>();

beforeAll(() => {
  copySources();
  run(`npm install --no-audit --ignore-scripts ${PACKAGES.join(' ')}`);
  run(`npm install --no-audit --ignore-scripts --save-dev "${inject('tarball')}"`);
  run('npx tsc');
  for (const service of SERVICES) before.set(service, served(service));
});

it.each(SERVICES)('on prom-client, %s serves its own metrics, and others', (service) => {
  expect(before.get(service)).toContainEqual(expect.stringMatching(/^orders_total\{.*\} 2$/));
  expect(before.get(service)).toContain('# TYPE process_cpu_seconds_total counter');
  expect(before.get(service)).toContainEqual(expect.stringMatching(/_seconds_bucket\{.*le="\+Inf"/));
});

describe('after migrate --write, with the middleware still on prom-client', () => {
  beforeAll(() => {
    expect(run('npx prombridge migrate --write')).toMatch(/@hono\/prometheus depends on prom-client.*are joined/s);
    expect(run('grep -rL prombridge/prom-client src')).toBe('src/visit.ts\n');
  });

  it('the types compile', () => expect(run('npx tsc')).toBe(''));
  it.each(SERVICES)('%s serves the same series', (service) => expect(served(service)).toEqual(before.get(service)));
});

describe('after migrate --alias --write', () => {
  beforeAll(() => {
    copySources();
    expect(realCopies()).not.toEqual([]);
    run('npx prombridge migrate --alias --write');
    run('npm install --no-audit --ignore-scripts');
  });

  it('the real prom-client is gone', () => expect(realCopies()).toEqual([]));
  it('the types compile', () => expect(run('npx tsc')).toBe(''));
  it.each(SERVICES)('%s serves the same series', (service) => expect(served(service)).toEqual(before.get(service)));

  it('a second run has nothing to do', () => {
    expect(JSON.parse(run('npx prombridge migrate --alias --format json'))).toMatchObject({ files: [], nextSteps: [] });
  });

  it('a fresh clone with a production install serves them too', () => {
    run('git init --quiet && git add . ":!node_modules" && git clean --quiet -fdx --exclude dist');
    run('npm ci --no-audit --ignore-scripts --omit dev');
    expect(realCopies()).toEqual([]);
    expect(served(SERVICES[0])).toEqual(before.get(SERVICES[0]));
  });
});
