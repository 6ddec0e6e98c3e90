// Builds dist/ from nothing: the protobuf code is generated from the .proto, and then everything is compiled.
import { execFileSync } from 'node:child_process';
import { cpSync, mkdirSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';

const GENERATED = 'formats/protobuf/generated';

function run(script, ...args) {
  const path = createRequire(import.meta.url).resolve(script);
  execFileSync(process.execPath, [path, ...args], { stdio: 'inherit' });
}

try {
  rmSync('dist', { recursive: true, force: true });
  mkdirSync(`src/${GENERATED}`, { recursive: true });
  run(
    'protobufjs-cli/bin/pbjs',
    ...['--target', 'static-module', '--wrap', 'commonjs', '--root', 'prombridge', '--dts'],
    ...['--no-create', '--no-verify', '--no-convert', '--no-typeurl'],
    ...['--out', `src/${GENERATED}/metrics.js`, 'src/formats/protobuf/metrics.proto'],
  );
  cpSync(`src/${GENERATED}/metrics.js`, `dist/${GENERATED}/metrics.js`);
  run('typescript/bin/tsc');
} catch (error) {
  // A tool that failed has said why.
  if (typeof error.status !== 'number') throw error;
  process.exitCode = error.status;
}
