import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, inject } from 'vitest';

/** A user's shell has none of the variables that `npm run` or a CI job sets. It keeps those that choose a registry or a proxy. */
const USER_ENV = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) => !/^npm_(?!config_(?:registry|.*proxy|cafile))|^(?:CI|NODE_ENV)$|^(?:CI|GITHUB)_/.test(name),
  ),
);

/** A new folder with these files, which lasts until the suite ends. */
export function userFolder(files: Record<string, string | object> = {}, env = {}) {
  const path = mkdtempSync(join(inject('scratch'), 'user-'));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(path, name)), { recursive: true });
    writeFileSync(join(path, name), typeof content === 'string' ? content : `${JSON.stringify(content, null, 2)}\n`);
  }
  return {
    path,

    /** Runs a shell command there, checks its exit code, and gives what it printed. */
    run(command: string, expected = 0) {
      const options = { cwd: path, env: { ...USER_ENV, ...env }, encoding: 'utf8', timeout: 500_000 } as const;
      const { status, stdout, stderr } = spawnSync('sh', ['-c', command], options);
      expect(status, `${command}\n${stdout}${stderr}`).toBe(expected);
      return stdout;
    },

    /** The installed copies of the real prom-client, known by one of its files. */
    realCopies: () =>
      readdirSync(join(path, 'node_modules'), { recursive: true, encoding: 'utf8' }).filter((file) =>
        file.endsWith('prom-client/lib/registry.js'),
      ),
  };
}

/**
 * The types and series of scrape output, sorted. A value is kept where it counts events. Which series a default metric
 * has depends on the moment, so only its type is kept.
 */
export function servedSeries(exposition: string) {
  return exposition
    .split('\n')
    .filter((line) => line.startsWith('# TYPE') || (/^\w/.test(line) && !/^(?:nodejs|process)_/.test(line)))
    .map((line) => {
      const [, name, labels = '', value] = /^(\w+)(?:\{(.*)\})? (\S+)$/.exec(line) ?? [];
      if (!name) return line;
      const pairs = (labels.match(/\w+="(?:[^"\\]|\\.)*"/g) ?? []).sort();
      return `${name}{${pairs}}${/_(?:count|total)$/.test(name) ? ` ${value}` : ''}`;
    })
    .sort();
}
