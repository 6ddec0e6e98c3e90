import { posix } from 'node:path';
import client from 'prom-client';
import ts from 'typescript';
import type { CodeOptions } from '../../../../src/tools/sources/code/options.js';
import { readCode } from '../../../../src/tools/sources/code/read-code.js';

export type Files = Record<string, string>;

/** Every file of a test service can use these without an import. */
const PRELUDE = `const client = require('prom-client'); const { Counter, Gauge, Histogram, Summary } = client; `;

function filesOf(service: string | Files): Files {
  const files = typeof service === 'string' ? { 'main.ts': service } : service;
  const needsPrelude = (path: string, text: string) => /\.[jt]s$/.test(path) && !text.includes("'prom-client'");
  return Object.fromEntries(
    Object.entries(files).map(([path, text]) => [path, needsPrelude(path, text) ? PRELUDE + text : text]),
  );
}

/** Reads a service that exists only in memory. */
export function read(service: string | Files, options: CodeOptions = {}, folder = '.') {
  const files = filesOf(service);
  const root = process.cwd().replaceAll('\\', '/');
  return readCode(
    {
      root,
      folder: posix.join(root, folder),
      files: Object.keys(files).map((path) => posix.join(root, path)),
      isExcluded: () => false,
      read: (file) => files[posix.relative(root, file)] ?? '',
    },
    options,
  );
}

/** Each metric as `type name{labels} bounds`, with `?` for unknown labels. */
export function declared(service: string | Files, options?: CodeOptions, folder?: string): string[] {
  return read(service, options, folder).families.map(({ type, name, declared }) =>
    line(
      type,
      name,
      declared?.labelNames ?? ['?'],
      declared?.bounds?.map(({ value }) => value),
    ),
  );
}

function line(type: string, name: string, labels: readonly string[], bounds: readonly number[] = []): string {
  return `${type} ${name}{${labels.toSorted().join()}} ${bounds.filter(Number.isFinite).join()}`.trim();
}

/** Runs `main` of a service with the real prom-client, and gives the metrics that it made in the form of `declared`. */
export function registered(service: string | Files): string[] {
  const files = filesOf(service);
  const modules = new Map<string, { exports: unknown }>();
  const load = (path: string): unknown => {
    const stem = path.replace(/\.js$/, '');
    const file = [path, `${stem}.ts`, `${stem}.js`, `${stem}/index.ts`].find((each) => each in files) ?? path;
    const text = files[file] ?? '';
    if (file.endsWith('.json')) return JSON.parse(text);
    if (!modules.has(file)) {
      const module = { exports: {} };
      modules.set(file, module);
      const compilerOptions = { module: ts.ModuleKind.CommonJS, target: ts.ScriptTarget.ES2021, esModuleInterop: true };
      const require = (name: string) => (name === 'prom-client' ? client : load(posix.join(posix.dirname(file), name)));
      const { outputText } = ts.transpileModule(text, { compilerOptions, fileName: file });
      new Function('require', 'module', 'exports', outputText)(require, module, module.exports);
    }
    return modules.get(file)?.exports;
  };
  client.register.clear();
  load('main');
  type Made = { type: string; name: string; labelNames: string[]; upperBounds?: number[]; percentiles?: number[] };
  return (client.register.getMetricsAsArray() as unknown as Made[])
    .sort((a, b) => (a.name < b.name ? -1 : 1))
    .map(({ type, name, labelNames, upperBounds, percentiles }) =>
      line(type, name, labelNames, upperBounds ?? percentiles),
    );
}
