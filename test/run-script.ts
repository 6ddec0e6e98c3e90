import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('..', import.meta.url));

/** Runs code in a process of its own, with the built library as `prombridge` and with `gc`. Gives what it printed. */
export function runScript(code: string): string {
  const script = `const prombridge = require('prombridge'); (async () => { ${code} })();`;
  return execFileSync(process.execPath, ['--expose-gc', '-e', script], {
    cwd: ROOT,
    encoding: 'utf8',
    timeout: 50_000,
  });
}
