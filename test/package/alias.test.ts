import { join } from 'node:path';
import { beforeAll, describe, expect, inject, it } from 'vitest';
import { ROOT } from '../run-script.js';
import { userFolder } from './user-folder.js';

// `migrate --alias` under each real package manager, in a project that was installed before.

const tools = userFolder({ 'package.json': {} });
const tool = (path: string) => `node "${join(tools.path, 'node_modules', path)}"`;
const MODERN_YARN = tool('modern-yarn/bin/yarn.js');
let registry: string;

beforeAll(() => {
  tools.run('npm install --no-audit --ignore-scripts pnpm@10 yarn@1 modern-yarn@npm:@yarnpkg/cli-dist@4');
  registry = tools.run('npm config get registry').trim().replace(/\/$/, '');
});

/** Prints which library each of three packages gets, and whether the middleware's metric is in the global registry. */
const APP = `const { createRequire } = require('node:module');
const client = require('prom-client');
const kindOf = (load) => (load('prom-client').joinGlobalRegistries ? 'drop-in' : load('prom-client/package.json').version.split('.')[0]);
require('express-prom-bundle')({});
const dependents = ['express-prom-bundle', 'old-metrics'].map((name) => createRequire(require.resolve(name)));
console.log([require, ...dependents].map(kindOf).join(), client.register.getSingleMetric('up') !== undefined);
`;

/** A package that needs a prom-client with a synchronous `metrics()`. */
function oldPackage() {
  const manifest = { name: 'old-metrics', version: '1.0.0', dependencies: { 'prom-client': '^11.5.0' } };
  const { path, run } = userFolder({ 'package.json': manifest, 'index.js': '' });
  return join(path, run('npm pack --silent').trim());
}

describe.each([
  { name: 'npm', install: 'npm install --no-audit', frozen: 'npm ci --no-audit' },
  {
    name: 'pnpm',
    install: `${tool('pnpm/bin/pnpm.cjs')} install`,
    frozen: `${tool('pnpm/bin/pnpm.cjs')} install --frozen-lockfile`,
  },
  {
    name: 'Yarn 1',
    install: `${tool('yarn/bin/yarn.js')} install`,
    frozen: `${tool('yarn/bin/yarn.js')} install --frozen-lockfile`,
  },
  {
    name: "Yarn 4 with Plug'n'Play",
    install: `${MODERN_YARN} install`,
    frozen: `${MODERN_YARN} install --immutable`,
    node: `${MODERN_YARN} node`,
  },
])('$name', ({ name, install, frozen, node = 'node' }) => {
  it.each(['.', 'packages/api'])('gives the drop-in to a service in %s and to its middleware', (service) => {
    const prombridge = `file:${inject('tarball')}`;
    const dependencies = {
      express: '^5.0.0',
      'express-prom-bundle': '^8.0.0',
      'old-metrics': `file:${oldPackage()}`,
      'prom-client': '^15.1.0',
    };
    const root = { name: 'shop', private: true, devDependencies: { prombridge } };
    const { run } = userFolder(
      {
        'package.json': service === '.' ? { ...root, dependencies } : { ...root, workspaces: ['packages/*'] },
        ...(service !== '.' && { [`${service}/package.json`]: { name: 'api', version: '1.0.0', dependencies } }),
        // In the workspace, pnpm gets its override in the YAML file.
        ...(service !== '.' &&
          name === 'pnpm' && { 'pnpm-workspace.yaml': 'packages: [packages/*]\noverrides:\n  ms: 2.1.3\n' }),
        [`${service}/app.js`]: APP,
      },
      {
        YARN_REGISTRY: name === 'Yarn 1' ? registry : undefined,
        YARN_NPM_REGISTRY_SERVER: registry,
        YARN_ENABLE_TELEMETRY: '0',
      },
    );
    const start = () => run(`cd ${service} && ${node} app.js`).trim();
    const migrate = () => JSON.parse(run(`node "${ROOT}/bin/prombridge.js" migrate --alias --write --format json`));

    run(install);
    expect(start()).toBe('15,15,11 true');
    expect(migrate().notes).toMatchObject([{ kind: 'remains', message: expect.stringMatching(/^old-metrics/) }]);
    run(install);
    expect(start()).toBe('drop-in,drop-in,11 true');
    expect(migrate()).toMatchObject({ files: [], nextSteps: [] });
    run(`rm -rf node_modules packages/*/node_modules .pnp.cjs && ${frozen}`);
    expect(start()).toBe('drop-in,drop-in,11 true');
  });
});
