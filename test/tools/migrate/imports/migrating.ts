import { cpSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, realpathSync, rmSync } from 'node:fs';
import { symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, relative } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { migrate, type MigrateOptions } from '../../../../src/tools/api/migrate.js';
import { ROOT } from '../../../run-script.js';

export const json = (value: unknown) => `${JSON.stringify(value, null, 2)}\n`;

/** A package.json with prombridge and prom-client 15, and these further dependencies. */
export const manifest = (dependencies = {}, fields = {}) =>
  json({ name: 'shop', dependencies: { 'prom-client': '^15.1.0', prombridge: '^0.1.0', ...dependencies }, ...fields });

/** The files of an installed package that depends on prom-client. */
export const dependent = (name: string, range = '^15.0.0', section = 'peerDependencies') => ({
  [`node_modules/${name}/package.json`]: json({ name, version: '1.0.0', [section]: { 'prom-client': range } }),
});

/** A project on disk for the current test. Paths in the results are relative to it. */
export function projectWith(files: Record<string, string | Buffer>) {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'prombridge-migrate-')));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  const write = (path: string, content: string | Buffer) => {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), content);
  };
  for (const [path, content] of Object.entries({ 'package.json': manifest(), ...files })) write(path, content);

  async function run({ paths = ['.'], exclude = [], ...options }: MigrateOptions = {}) {
    const inFolder = (list) => list.map((path) => join(folder, path));
    const result = await migrate({ write: true, paths: inFolder(paths), exclude: inFolder(exclude), ...options });
    return {
      ...result,
      changed: result.files.map(({ path }) => relative(folder, path)),
      /** Such as `cannot-move a.js:3`. */
      places: result.notes.map(({ kind, file, line }) => `${kind} ${relative(folder, file)}:${line}`),
    };
  }

  return {
    folder,
    write,
    run,
    read: (path: string) => readFileSync(join(folder, path), 'utf8'),
    contents: () =>
      readdirSync(folder, { recursive: true, withFileTypes: true })
        .filter((entry) => entry.isFile())
        .map(({ parentPath, name }) => [join(parentPath, name), readFileSync(join(parentPath, name), 'latin1')]),

    /** Migrates, and checks that a second run has nothing left to change. */
    async migrate(options?: MigrateOptions) {
      const result = await run(options);
      expect((await run(options)).changed).toEqual([]);
      return result;
    },

    /** Installs the built prombridge and the project's own copy of the real prom-client. */
    install() {
      const modules = join(folder, 'node_modules');
      cpSync(realpathSync(join(ROOT, 'node_modules/prom-client')), join(modules, 'prom-client'), { recursive: true });
      symlinkSync(ROOT, join(modules, 'prombridge'), 'junction');
      for (const name of ['@opentelemetry', 'tdigest']) {
        symlinkSync(join(ROOT, 'node_modules', name), join(modules, name), 'junction');
      }
    },
  };
}
