import { spawn } from 'node:child_process';
import { mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { onTestFinished } from 'vitest';

export const ROOT = resolve(import.meta.dirname, '../..');
export const BIN = join(ROOT, 'bin/prombridge.js');

interface RunOptions {
  cwd?: string;
  input?: string | Uint8Array;
  env?: Record<string, string>;
  nodeArgs?: string[];
  /** The process is killed after this long, and `code` is then null. */
  timeout?: number;
}

/** Starts the built CLI. It does not block, so a server in the test's own process can answer it. */
export function startCli(args: string[], { cwd = ROOT, input, env, nodeArgs = [], timeout = 50_000 }: RunOptions = {}) {
  const options = { cwd, env: { ...process.env, ...env }, timeout, killSignal: 'SIGKILL' } as const;
  const child = spawn(process.execPath, [...nodeArgs, BIN, ...args], options);
  const out: Buffer[] = [];
  const err: Buffer[] = [];
  child.stdout.on('data', (chunk) => out.push(chunk));
  child.stderr.on('data', (chunk) => err.push(chunk));
  child.stdin.on('error', () => undefined).end(input);
  const done = new Promise<{ code: number | null; stdout: string; stderr: string; bytes: Buffer }>((settle) =>
    child.on('close', (code) => {
      const bytes = Buffer.concat(out);
      settle({ code, stdout: bytes.toString(), stderr: Buffer.concat(err).toString(), bytes });
    }),
  );
  return { child, done };
}

export function runCli(args: string[], options?: RunOptions) {
  return startCli(args, options).done;
}

/** A folder with these files that lasts for the current test. Modules in it can import this project's packages. */
export function folderWith(files: Record<string, string | Uint8Array> = {}) {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'prombridge-')));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  symlinkSync(join(ROOT, 'node_modules'), join(folder, 'node_modules'), 'junction');
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), content);
  }
  return folder;
}
