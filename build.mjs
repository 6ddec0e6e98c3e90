// Builds dist/ from nothing: generates the protobuf code, compiles everything, and bundles the library and the drop-in.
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

/** Bundled, because finding and opening a hundred small files takes several times as long as running them. */
const BUNDLE = {
  allowOverwrite: true,
  bundle: true,
  packages: 'external',
  platform: 'node',
  target: 'node20',
  // Jest cannot run `import()` without a flag.
  supported: { 'dynamic-import': false },
};

/** The hidden export of dist/index.js through which the drop-in gets the same classes, and not a second copy. */
const MODULES = "Symbol.for('prombridge.modules')";

/**
 * Exports as prom-client has them: writable, so that tests can stub them, and without `__esModule`, so that a default
 * import gives the module under every compiler. `contentType` reads and sets that of the global registry.
 */
const PLAIN_EXPORTS = `module.exports = Object.defineProperty({ ...module.exports }, 'contentType', {
  get: () => module.exports.register.contentType,
  set: (contentType) => module.exports.register.setContentType(contentType),
});`;

/** An import's path from src/ or dist/, such as `./model/errors.js`. */
function fromRoot({ path, resolveDir }) {
  return `./${relative('src', join(resolveDir, path)).replaceAll(sep, '/')}`;
}

/** Protobuf stays out to load on first use, and the errors so that all entry points throw the same classes. */
const unbundled = {
  name: 'unbundled',
  setup({ onResolve }) {
    onResolve({ filter: /\/(protobuf\/\w+|errors)\.js$/ }, (file) => ({ path: fromRoot(file), external: true }));
  },
};

/** Bundles only client/compat. Gives the other modules that it imports. */
async function bundleDropIn() {
  const imported = new Set();
  const fromLibrary = {
    name: 'from-library',
    setup({ onResolve, onLoad }) {
      onResolve({ filter: /^\./, namespace: 'library' }, ({ path }) => ({ path, external: true }));
      onResolve({ filter: /^\./ }, (file) => {
        const path = fromRoot(file);
        if (file.kind === 'entry-point' || path.startsWith('./client/compat/')) return undefined;
        imported.add(path);
        return { path, namespace: 'library' };
      });
      onLoad({ filter: /./, namespace: 'library' }, ({ path }) => ({
        contents: `module.exports = require('./index.js')[${MODULES}]['${path}'];`,
      }));
    },
  };
  await build({
    ...BUNDLE,
    entryPoints: ['src/prom-client.ts'],
    outfile: 'dist/prom-client.js',
    footer: { js: PLAIN_EXPORTS },
    plugins: [unbundled, fromLibrary],
  });
  return [...imported].sort();
}

function bundleLibrary(sharedModules) {
  const contents = `export * from './index.js';
    ${sharedModules.map((path, i) => `import * as module${i} from '${path}';`).join('\n')}
    shareModules({ ${sharedModules.map((path, i) => `'${path}': module${i}`)} });`;
  return build({
    ...BUNDLE,
    stdin: { contents, resolveDir: 'src' },
    outfile: 'dist/index.js',
    footer: { js: `function shareModules(value) { Object.defineProperty(module.exports, ${MODULES}, { value }); }` },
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
  await bundleLibrary(await bundleDropIn());
} catch (error) {
  // A tool that failed has said why.
  if (typeof error.status !== 'number') throw error;
  process.exitCode = error.status;
}
