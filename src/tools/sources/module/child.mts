// The child process that runs a user's module. It is an ES module, so that our build leaves `import()` as it is.
import { Socket } from 'node:net';
import { relative } from 'node:path';
import { pathToFileURL } from 'node:url';
import { serialize } from 'node:v8';
import type { TransformOptions, TransformResult } from 'jiti';
import { PrombridgeError, reasonOf } from '../../../model/errors.js';
import { systemCode } from '../../io/faults.js';
import { HAS_PROCESS_GROUPS, REPLY_FD, type ModuleReply, type ModuleRequest } from './messages.js';
import { readExports } from './registry.js';
import { TypeScriptCompiler } from './typescript.js';

/** Node.js raises these errors before any of the module has run, so it is safe to try again with jiti. */
const NEEDS_LENIENT_LOADER = ['ERR_MODULE_NOT_FOUND', 'ERR_UNKNOWN_FILE_EXTENSION', 'ERR_UNSUPPORTED_DIR_IMPORT'];

const request = JSON.parse(process.argv[2] ?? '') as ModuleRequest;
const pipe = new Socket({ fd: REPLY_FD, readable: true }).unref();
/** Loaded when the first TypeScript file is imported. */
let compiler: TypeScriptCompiler | undefined;
const abort = process.kill.bind(process, HAS_PROCESS_GROUPS ? -process.pid : process.pid, 'SIGKILL');

// The parent stops this process. If the parent was itself killed, the pipe closes.
pipe.on('end', abort).on('error', abort).resume();
process.argv = [process.execPath, request.path];
process.on('beforeExit', () => reply({ failure: 'it waits for a promise that nothing will ever settle.' }));
process.on('uncaughtException', (error: unknown) => {
  // The service itself may be running on this machine. Its metrics do not depend on getting the port.
  if (systemCode(error) !== 'EADDRINUSE') fail(error);
});
load(request.path)
  .then((exports) => readExports(exports, request))
  .then(reply)
  .catch(fail);

async function load(path: string): Promise<unknown> {
  if (/\.[cm]?js$/i.test(path)) {
    try {
      return (await import(pathToFileURL(path).href)) as unknown;
    } catch (error) {
      if (!NEEDS_LENIENT_LOADER.includes(systemCode(error) ?? '')) throw error;
    }
  }
  const { createJiti } = await import('jiti');
  const settings = { fsCache: false, interopDefault: true, jsx: path.endsWith('x') };
  const javaScript = createJiti(path, settings);
  // jiti finds the files and links them. It does not read tsconfig.json's settings, so TypeScript compiles them first.
  const transform = (file: TransformOptions): TransformResult => {
    const { filename } = file;
    if (!file.ts || filename === undefined) return { code: javaScript.transform(file) };
    const source = (compiler ??= new TypeScriptCompiler(path)).compile(filename);
    return { code: javaScript.transform({ ...file, source, ts: false }) };
  };
  const options = { ...settings, transform };
  try {
    return createJiti(path, { ...options, tsconfigPaths: true }).import(path);
  } catch {
    // Only a tsconfig.json that cannot be read lands here, as when it extends a package that is not installed.
    return createJiti(path, options).import(path);
  }
}

function reply(message: ModuleReply): void {
  if (!pipe.writableEnded) pipe.ref().end(serialize(message));
}

function fail(error: unknown): void {
  if (error instanceof PrombridgeError) return reply({ failure: error.reason });
  const [message = ''] = reasonOf(error).trim().split('\n');
  const name = error instanceof Error ? `${error.name}: ` : '';
  reply({ failure: `it threw ${name}${message.trim()}${placeOf(error)}` });
}

/** The innermost line of the user's own code. Columns are left out, since compiling moves them. */
function placeOf(error: unknown): string {
  const stack = error instanceof Error ? (error.stack ?? '') : '';
  const places = [
    ...stack.matchAll(/(?:^ ?|\(|at (?:async )?)(?:file:\/\/)?((?:\/|[A-Z]:\\)[^()\n]+?):(\d+)(?::\d+)?\)?$/gm),
  ];
  for (const [, file = '', compiled] of places) {
    const line = compiler ? compiler.originalLine(file, Number(compiled)) : compiled;
    if (line !== undefined && !/node_modules|[\\/]dist[\\/]tools[\\/]/.test(file))
      return ` (${relative('', file)}:${line})`;
  }
  return '';
}
