// A temporary folder for the benchmark's inputs, and the real command to run on them.

import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));

const folder = mkdtempSync(join(tmpdir(), 'prombridge-bench-'));
process.on('exit', () => rmSync(folder, { recursive: true }));

/** Writes a file, and returns its path. */
export function file(name, text) {
  const path = join(folder, name);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, text);
  return path;
}

const PEAK = file('peak.cjs', "process.on('exit', () => console.error(`peak ${process.resourceUsage().maxRSS}`));");

/** Runs `prombridge`, which must exit with one of `exits`. Returns its time and its peak memory. */
export function command(args, { exits = [1], cwd = folder } = {}) {
  const start = performance.now();
  const { status, stderr } = spawnSync(process.execPath, ['-r', PEAK, join(ROOT, 'bin/prombridge.js'), ...args], {
    cwd,
    stdio: ['ignore', 'ignore', 'pipe'],
  });
  if (!exits.includes(status)) throw new Error(`prombridge ${args[0]} exited with ${status}: ${stderr}`);
  return { seconds: (performance.now() - start) / 1000, megabytes: /peak (\d+)/.exec(stderr)[1] / 1024 };
}
