import { execFileSync } from 'node:child_process';
import { mkdirSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { folderWith, ROOT, runCli } from '../../cli/run-cli.js';

const tsconfig = (compilerOptions) =>
  JSON.stringify({ compilerOptions: { module: 'commonjs', types: [], ...compilerOptions } });
const LEGACY = { experimentalDecorators: true, emitDecoratorMetadata: true };
const SERVE = `import { Gauge, register } from 'prom-client';
const serve = (...seen: unknown[]) => new Gauge({ name: 'seen', help: seen.map(String).join(' ') });
export { register };\n`;

async function helpTexts(cwd: string, source = 'm.ts#register') {
  const run = await runCli(['convert', source, '--to', 'json'], { cwd });
  expect(run.code, run.stderr).toBe(0);
  return JSON.parse(run.stdout).map(({ help }) => help);
}

/** Each program reports what it observed in a help text. */
const FIELDS = `
  import { Level, Shape } from './types';
  class Early { copy = (this as any).given; constructor(readonly given: string) {} }
  class Base { value = 1; }
  class Derived extends Base { value!: number; declare other: string; }
  namespace Outer { export const sum = Level.High + Ambient.Two; }
  const shape: Shape = { level: Level.Low };
  serve(new Early('x').copy, new Derived().value, Object.keys(new Derived()), Outer.sum, shape.level, Level[1]);`;
const FILES = {
  'types.ts': 'export enum Level { Low, High }\nexport interface Shape { level: Level }\nexport class Pool {}',
  'ambient.d.ts': 'declare const enum Ambient { Two = 2 }',
  'only-types.d.ts': 'export interface Request { url: string }',
};
const DECORATED = `
  import 'reflect-metadata';
  import { Level, Pool, Shape } from './types';
  import { Request } from './only-types';
  const typeOf = (target: object, key: string) => { seen.push(Reflect.getMetadata('design:type', target, key).name); };
  const seen: string[] = [];
  class A { @typeOf port!: number; @typeOf level = Level.Low; @typeOf kind!: Level; @typeOf pool!: Pool;
    @typeOf shape!: Shape; @typeOf request!: Request; @typeOf later!: Promise<void>; }
  serve(seen, new A().level);`;
const STANDARD = `
  const doubled = (_: undefined, context: ClassFieldDecoratorContext) => (value: number) => value * 2;
  class A { @doubled size = 2; accessor name = 'a'; }
  serve(new A().size, new A().name);`;

describe('a TypeScript module gives what the output of tsc gives', () => {
  it.each([
    ['fields under es2021', { target: 'es2021' }, FIELDS],
    ['fields under es2022', { target: 'es2022' }, FIELDS],
    ['fields without useDefineForClassFields', { target: 'es2022', useDefineForClassFields: false }, FIELDS],
    ['decorated fields and their metadata', { target: 'es2022', ...LEGACY }, DECORATED],
    ['standard decorators', { target: 'es2022' }, STANDARD],
  ])('%s', { timeout: 120_000 }, async (_, options, code) => {
    const cwd = folderWith({
      ...FILES,
      'm.ts': SERVE + code,
      'tsconfig.json': tsconfig({ ...options, outDir: 'out' }),
    });
    const loaded = await helpTexts(cwd);
    execFileSync(process.execPath, [join(ROOT, 'node_modules/typescript/bin/tsc'), '--noCheck'], { cwd });
    expect(loaded).toEqual(await helpTexts(cwd, 'out/m.js#register'));
  });
});

it(
  'starts a NestJS application, which injects by metadata across files and path aliases',
  { timeout: 120_000 },
  async () => {
    const cwd = folderWith({
      'base.json': tsconfig({ target: 'es2021', ...LEGACY, paths: { '@app/*': ['./src/*'] } }),
      'tsconfig.json': '{ "extends": "./base.json" }',
      'src/home.ts': `import { Injectable } from '@nestjs/common'; import { Registry } from 'prom-client';
      @Injectable() export class Home { readonly registry = new Registry(); }`,
      'src/meters.ts': `import { Inject, Injectable } from '@nestjs/common'; import { Counter } from 'prom-client';
      import { Home } from '@app/home';
      @Injectable() export class Meters {
        @Inject('unit') readonly unit!: string;
        readonly jobs = new Counter({ name: 'jobs', help: this.help, registers: [this.home.registry] });
        constructor(private readonly home: Home, @Inject('help') private readonly help: string) {}
      }`,
      'src/main.ts': `import { Module } from '@nestjs/common'; import { NestFactory } from '@nestjs/core';
      import { Home } from './home'; import { Meters } from './meters';
      @Module({ providers: [Home, Meters, { provide: 'help', useValue: 'Jobs.' }, { provide: 'unit', useValue: 's' }] })
      class App {}
      export default async () => (await NestFactory.createApplicationContext(App)).get(Home).registry;`,
    });
    expect(await helpTexts(cwd, 'src/main.ts')).toEqual(['Jobs.']);
  },
);

it("needs no typescript in the user's project, and runs an ES module with syntax that Node.js lacks", async () => {
  const cwd = folderWith({
    'package.json': '{ "type": "module" }',
    'tsconfig.json': '{ "files": [], "references": [{ "path": "./tsconfig.app.json" }] }',
    'tsconfig.app.json': tsconfig({ target: 'esnext', module: 'nodenext' }),
    'name.ts': 'export const name = await Promise.resolve(typeof import.meta.url);',
    'm.ts': `${SERVE}import { name } from './name.js';\n${STANDARD.replace('serve(', 'serve(name, ')}`,
  });
  rmSync(join(cwd, 'node_modules'));
  mkdirSync(join(cwd, 'node_modules'));
  symlinkSync(join(ROOT, 'node_modules/prom-client'), join(cwd, 'node_modules/prom-client'), 'junction');
  expect(await helpTexts(cwd)).toEqual(['string 4 a']);
});

it('recognises experimental decorators when the base configuration is not installed', async () => {
  const cwd = folderWith({ ...FILES, 'm.ts': SERVE + DECORATED, 'tsconfig.json': '{ "extends": "@shop/tsconfig" }' });
  expect(await helpTexts(cwd)).toEqual([expect.stringMatching(/^Number,Object,Number,Pool,/)]);
});

it('runs a bundler project, which states ES5 and emits nothing', async () => {
  const code = `${SERVE}class Pool extends Set<number> {}\nserve(...new Pool([1, 2]));`;
  const cwd = folderWith({
    'm.ts': code,
    'tsconfig.json': tsconfig({ target: 'es5', module: 'esnext', noEmit: true }),
  });
  expect(await helpTexts(cwd)).toEqual(['1 2']);
});

it('names the line of the TypeScript file that threw', async () => {
  const code = `${SERVE}interface A {\n  a: 1;\n}\nenum B { b }\nthrow new RangeError('no port');\nserve(B.b);`;
  const { stderr } = await runCli(['snapshot', 'm.ts'], { cwd: folderWith({ 'm.ts': code }) });
  expect(stderr).toContain('prombridge: m.ts: it threw RangeError: no port (m.ts:8)\n');
});
