// Builds dist/ from nothing: generates the protobuf code, compiles everything, and bundles the library's entry point.
import { execFileSync } from 'node:child_process';
import { cpSync, mkdirSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join, relative, sep } from 'node:path';
import { build } from 'esbuild';

const GENERATED = 'formats/protobuf/generated';

function run(script, ...args) {
  const path = createRequire(import.meta.url).resolve(script);
  execFileSync(process.execPath, [path, ...args], { stdio: 'inherit' });
}

/** Protobuf stays out to load on first use, and the errors so that both entry points throw the same classes. */
const unbundled = {
  name: 'unbundled',
  setup({ onResolve }) {
    onResolve({ filter: /\/(protobuf\/\w+|errors)\.js$/ }, ({ path, resolveDir }) => ({
      path: `./${relative('src', join(resolveDir, path)).replaceAll(sep, '/')}`,
      external: true,
    }));
  },
};

/** Finding and opening a hundred small files takes several times as long as running them. */
function bundleLibrary() {
  return build({
    entryPoints: ['src/index.ts'],
    outfile: 'dist/index.js',
    allowOverwrite: true,
    bundle: true,
    packages: 'external',
    platform: 'node',
    target: 'node20',
    // Jest cannot run `import()` without a flag.
    supported: { 'dynamic-import': false },
    plugins: [unbundled],
  });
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
  await bundleLibrary();
} catch (error) {
  // A tool that failed has said why.
  if (typeof error.status !== 'number') throw error;
  process.exitCode = error.status;
}
