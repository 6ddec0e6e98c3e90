import { spawn, type ChildProcess } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { Readable } from 'node:stream';
import { deserialize } from 'node:v8';
import { PrombridgeError } from '../../../model/errors.js';
import { collectBytes } from '../../io/bytes.js';
import { unreadable } from '../../io/faults.js';
import type { Source, SourceOptions } from '../source.js';
import type { SourceSpec } from '../spec.js';
import { HAS_PROCESS_GROUPS, REPLY_FD, type ModuleReply, type ModuleRequest } from './messages.js';

/**
 * Runs a module in a child process and reads the registry that it exports. This way two modules never share
 * prom-client's global registry, and whatever the application opens or starts is stopped afterwards.
 */
export async function loadModule(
  spec: SourceSpec & { kind: 'module' },
  name: string,
  options: SourceOptions,
): Promise<Source> {
  if (!existsSync(spec.path)) throw unreadable(name, 'no such file or folder');
  const deadline = Date.now() + options.timeoutMs;
  const request: ModuleRequest = { path: resolve(spec.path), exportName: spec.exportName, deadline };
  const child = spawn(process.execPath, [join(__dirname, 'child.mjs'), JSON.stringify(request)], {
    stdio: ['ignore', 'ignore', 'pipe', 'pipe'],
    detached: HAS_PROCESS_GROUPS,
  });
  const stop = (): void => killWithDescendants(child);
  const exited = exitReason(child);
  const timeout = AbortSignal.timeout(options.timeoutMs);
  timeout.addEventListener('abort', stop);
  process.once('exit', stop);
  try {
    const reply = parseReply(await collectBytes(child.stdio[REPLY_FD] as Readable, name, options.limits));
    if (reply && 'families' in reply) {
      for (const problem of reply.problems) options.onWarning?.(`${name}: ${problem}`);
      return { name, families: reply.families, isModule: true };
    }
    const tooSlow = `it gave no registry within ${options.timeoutMs / 1000}s. Allow longer with --timeout.`;
    throw new PrombridgeError(
      'PROMBRIDGE_MODULE',
      `${name}: ${reply?.failure ?? (timeout.aborted ? tooSlow : await exited)}`,
    );
  } finally {
    timeout.removeEventListener('abort', stop);
    process.off('exit', stop);
    stop();
    await exited;
  }
}

/** An empty or incomplete reply means that the process ended early. */
function parseReply(bytes: Buffer): ModuleReply | undefined {
  try {
    return deserialize(bytes) as ModuleReply;
  } catch {
    return undefined;
  }
}

/** Resolves when the process has exited, with the message to show if it did not reply. */
function exitReason(child: ChildProcess): Promise<string> {
  let tail = '';
  child.stderr?.setEncoding('utf8').on('data', (text: string) => (tail = (tail + text).slice(-8000)));
  return new Promise((settle) => {
    child.on('error', (error) => settle(`its process could not start: ${error.message}`));
    child.on('exit', (code, signal) => {
      // Its last output may still be in the pipe. Do not wait for the pipe to close: a child of its own may keep it open.
      setImmediate(() => {
        child.stderr?.destroy();
        const lines = tail.split('\n').filter((line) => /^\S/.test(line));
        const lastError = (lines.find((line) => line.startsWith('FATAL ERROR')) ?? lines.at(-1))?.trim().slice(0, 200);
        const how = signal ? `was ended by ${signal}` : `exited with code ${code ?? 0}`;
        settle(`it ${how} before its registry could be read${lastError ? `, after writing: ${lastError}` : '.'}`);
      });
    });
  });
}

function killWithDescendants(child: ChildProcess): void {
  try {
    if (HAS_PROCESS_GROUPS && child.pid !== undefined) process.kill(-child.pid, 'SIGKILL');
    else child.kill('SIGKILL');
  } catch {
    // The whole group has already exited.
  }
}
