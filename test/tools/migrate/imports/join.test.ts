import { execFileSync } from 'node:child_process';
import { describe, expect, it } from 'vitest';
import { dependent, manifest, projectWith } from './migrating.js';

const WITH_MIDDLEWARE = { 'package.json': manifest({ middleware: '1' }), ...dependent('middleware') };
const JOIN = "require('prombridge/prom-client').joinGlobalRegistries(require('prom-client'));";
const ES_JOIN = `import * as realPromClient from 'prom-client';
import { joinGlobalRegistries } from 'prombridge/prom-client';
joinGlobalRegistries(realPromClient);`;

// `§` stands for the name of the module, and `+` for the join.
describe.each([
  ['a.js', "const { register } = require('§'); // why\n+\nuse(register);\n", JOIN],
  ['a.js', "const c = require('§')\n+\nc.collectDefaultMetrics()\n", JOIN.slice(0, -1)],
  ['a.js', "const c = require('§')\n+\n;[c.register].forEach(use)\n", JOIN.slice(0, -1)],
  ['a.ts', "+\n// @ts-expect-error No types.\nexport const load = () => import('§');\n", ES_JOIN],
  ['a.js', "'use strict';\n+\n/** Loads it. */\n// eslint-disable-next-line\nconst load = () => import('§');\n", JOIN],
  ['a.js', 'module.exports = require("§");\n+\n', JOIN.replaceAll("'", '"')],
  ['a.js', "try {\r\n\tclient = require('§');\r\n\t+\r\n} catch {}\r\n", JOIN],
  ['a.js', "function a() {\n  +\n  return require('§');\n}\nfunction b() {\n  +\n  return require('§');\n}\n", JOIN],
  ['a.js', "'use strict';\n+\n/** Loads it. */\nconst load = () => import('§');\n", JOIN],
  ['a.ts', "import client = require('§');\n+\nuse(client);\n", JOIN],
  ['a.ts', "import { Counter } from '§';\nimport b from 'b';\n+\n\nnew Counter({ registers: [], ...b });\n", ES_JOIN],
  ['a.ts', "import { Registry } from '§';\n+\nuse(Registry.globalRegistry);\n", ES_JOIN],
  ['a.ts', "import { Gauge } from '§';\n+\nclass Depth extends Gauge {}\n", ES_JOIN],
  ['a.mjs', "+\nexport * from '§';\n", ES_JOIN],
  ['a.mjs', "+\nawait serve(await import('§'));\n", ES_JOIN],
  [
    'a.ts',
    "import { Counter, Registry, type Gauge } from '§';\nlet a: Counter = new Counter({ registers: [new Registry()] });",
    '',
  ],
  ['a.ts', "import type { Registry } from '§';\nimport { Counter } from '§';\nlet a: Counter;", ''],
  ['a.js', "const client = require('§');\nnew client.Gauge({ registers: [new client.Registry()] });", ''],
])('%s: %j', (name, code, join) => {
  const bare = (module) => code.replaceAll('§', module).replace(/^[ \t]*\+\r?\n/gm, '');

  it('is joined where it can reach the global registry, until the last user of prom-client is gone', async () => {
    const project = projectWith({ ...WITH_MIDDLEWARE, [name]: bare('prom-client') });
    await project.migrate();
    expect(project.read(name)).toBe(code.replaceAll('§', 'prombridge/prom-client').replaceAll('+', join));
    project.write('package.json', manifest());
    expect((await project.migrate()).joined).toBe(false);
    expect(project.read(name)).toBe(bare('prombridge/prom-client'));
  });
});

it('removes a join that an import sorter has merged into another import', async () => {
  const project = projectWith({
    'a.ts': `import * as real from "prom-client";
import { joinGlobalRegistries, register } from "prombridge/prom-client";

joinGlobalRegistries(
  real,
);
use(register);
`,
  });
  await project.migrate();
  expect(project.read('a.ts')).toBe('import { register } from "prombridge/prom-client";\n\nuse(register);\n');
});

it('leaves a join that a person wrote, with the import that it needs', async () => {
  const code =
    "const old = require('prom-client');\nrequire('prombridge/prom-client').joinGlobalRegistries(old);\nuse(old);";
  expect(await projectWith({ 'a.js': code }).migrate()).toMatchObject({
    changed: [],
    joined: true,
    places: ['remains a.js:1'],
  });
});

it('adds no join to a package that has uninstalled prom-client', async () => {
  const project = projectWith({
    'package.json': manifest({ 'prom-client': undefined, old: '1' }),
    ...dependent('old', '^11.0.0', 'dependencies'),
    'a.js': "use(require('prombridge/prom-client').register);",
  });
  expect(await project.migrate()).toMatchObject({ changed: [], joined: false });
});

it('warns when the primary of a cluster moves before its workers', async () => {
  const registry = "const registry = new (require('prom-client').AggregatorRegistry)();\n";
  const project = projectWith({ 'primary.js': `${registry}registry.clusterMetrics();`, 'worker.js': registry });
  expect((await project.run({ write: false })).places).toEqual([]);
  expect((await project.run({ paths: ['primary.js'] })).places).toEqual([
    'differs primary.js:2',
    'remains worker.js:1',
  ]);
});

it('warns that a mock now covers only one of the two libraries', async () => {
  const project = projectWith({ ...WITH_MIDDLEWARE, 'a.test.js': "\njest.mock('prom-client', () => ({}));" });
  expect((await project.migrate()).places).toEqual(['differs a.test.js:2', 'remains package.json:6']);
});

it('a service serves the same series after each step of a migration by paths', async () => {
  const project = projectWith({
    'jobs.cjs': "const { Counter } = require('prom-client');\nnew Counter({ name: 'jobs', help: 'Jobs.' }).inc(2);\n",
    'queue.mjs': "import { Gauge } from 'prom-client';\nnew Gauge({ name: 'depth', help: 'Depth.' }).set(3);\n",
    'main.mjs': `import client from 'prom-client';
import './jobs.cjs';
import './queue.mjs';
client.register.setDefaultLabels({ service: 'shop' });
console.log(await client.register.metrics());
`,
  });
  project.install();
  const served = () =>
    execFileSync(process.execPath, ['main.mjs'], { cwd: project.folder, encoding: 'utf8' }).match(/^\w.*/gm).sort();
  const expected = ['depth{service="shop"} 3', 'jobs{service="shop"} 2'];
  expect(served()).toEqual(expected);

  for (const options of [{ paths: ['jobs.cjs'] }, { exclude: ['queue.mjs'] }, {}]) {
    const { joined, metrics } = await project.migrate(options);
    expect(served()).toEqual(expected);
    expect(joined).toBe(Object.keys(options).length > 0);
    const compared = options.exclude ? 1 : 2;
    expect(metrics).toEqual({ before: compared, after: compared, unresolved: 0, changes: [] });
  }
  expect(['jobs.cjs', 'queue.mjs', 'main.mjs'].map(project.read).join()).not.toMatch(/'prom-client'|join/);
});
