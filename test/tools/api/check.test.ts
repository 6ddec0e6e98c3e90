import { execSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { folderWith, runCli } from '../../cli/run-cli.js';

const service = (label: string) => `import { Counter } from 'prom-client';
export const start = () => new Counter({ name: 'depot_sent_total', help: 'Sent.', labelNames: ['${label}'] });
`;
const rules = (...pairs: [string, string][]) =>
  JSON.stringify({ groups: [{ rules: pairs.map(([alert, expr]) => ({ alert, expr })) }] });
const BY_DOCK: [string, string] = ['ByDock', 'sum by (dock) (rate(depot_sent_total[5m])) == 0'];
const FILES = {
  '.gitignore': 'node_modules\n',
  'src/a.ts': service('dock'),
  'ops/rules.json': rules(BY_DOCK, ['Old', 'depot_sent_total{gate="a"}']),
};

/** A repository whose branch `work` has just begun. Its commands see no CI variables. */
function onBranch(files: Record<string, string> = FILES) {
  const cwd = folderWith(files);
  const sh = (command: string) =>
    execSync(`git() { command git -c user.name=t -c user.email=t@example.invalid "$@"; }; ${command}`, {
      cwd,
      stdio: 'pipe',
    }).toString();
  sh('git init -qb main && git add -A && git commit -qm base && git checkout -qb work');
  const noCi = Object.fromEntries(
    Object.keys(process.env)
      .filter((name) => /^(?:GITHUB|CI)_/.test(name))
      .map((name) => [name, '']),
  );
  const run = (args: string[] = [], env = {}, folder = '') =>
    runCli(['check', ...args], { cwd: join(cwd, folder), env: { ...noCi, ...env } });
  return {
    cwd,
    sh,
    run,
    write: (path: string, text: string) => writeFileSync(join(cwd, path), text),
    async failing(args: string[] = [], env = {}, folder = '') {
      const { code, stdout, stderr } = await run([...args, '--format', 'json'], env, folder);
      expect(code, stderr).not.toBe(2);
      const owners = JSON.parse(stdout).queries.flatMap(({ fails, owner }) => (fails ? owner : []));
      expect(code).toBe(owners.length > 0 ? 1 : 0);
      return owners;
    },
  };
}

it('judges the working tree against where the branch began, and changes nothing', async () => {
  const repo = onBranch();
  repo.write('src/a.ts', service('bay'));
  const state = () => [
    repo.sh('git --no-optional-locks status --porcelain'),
    readFileSync(join(repo.cwd, '.git/index')),
  ];
  const before = state();
  expect(await repo.failing()).toEqual(['ByDock']);
  expect(state()).toEqual(before);
});

it("does not blame the branch for what came to main later, and takes a pull request's base from CI", async () => {
  const repo = onBranch();
  repo.sh('git checkout -q main');
  repo.write('src/b.ts', service('dock').replace('sent', 'lost'));
  repo.sh('git add -A && git commit -qm later && git checkout -q work');
  expect(JSON.parse((await repo.run(['--format', 'json'])).stdout).changes).toEqual([]);
  repo.write('src/a.ts', service('bay'));
  repo.sh('git commit -qam relabel && git update-ref refs/remotes/origin/release HEAD');
  expect(await repo.failing()).toEqual(['ByDock']);
  expect(await repo.failing([], { GITHUB_BASE_REF: 'release' })).toEqual([]);
  expect(await repo.failing(['--base', 'HEAD^'], { GITHUB_BASE_REF: 'release' })).toEqual(['ByDock']);
});

it('fails on a dead query only if the branch added it or edited it into that state', async () => {
  const repo = onBranch();
  repo.sh('git mv ops/rules.json ops/moved.json');
  expect(await repo.failing()).toEqual([]);
  repo.write(
    'ops/moved.json',
    rules(['ByDock', 'rate(depot_sent_total{dok="a"}[5m]) == 0'], ['Old', 'depot_sent_total{gate="b"}']),
  );
  repo.write('ops/new.json', rules(['Typo', 'rate(depot_send_total[5m]) > 1']));
  expect(await repo.failing()).toEqual(['ByDock', 'Typo']);
});

it('checks one service of a monorepo, even one that the branch adds', async () => {
  const repo = onBranch();
  repo.sh('mkdir next && cp src/a.ts next && cp ops/rules.json next');
  expect(await repo.failing([], {}, 'next')).toEqual(['Old']);
  repo.sh('rm -r next');
  repo.write('src/a.ts', service('bay'));
  expect(await repo.failing(['src'])).toEqual(['ByDock']);
});

it.each([
  ['no git', FILES, 'rm -rf .git', /not in a git repository.*prombridge diff/],
  ['no default branch', FILES, 'git branch -qm main other', /default branch.*--base/],
  [
    'a shallow clone',
    FILES,
    'git commit -qm more --allow-empty && git rev-parse HEAD > .git/shallow',
    /shallow clone.*fetch-depth: 0/,
  ],
  ['no metrics', { 'ops/rules.json': FILES['ops/rules.json'] }, 'true', /no metrics were found.*Name the folder/],
  ['no queries', { 'src/a.ts': FILES['src/a.ts'] }, 'true', /no dashboards, rules or other queries.*--dashboards/],
])('says what to do about %s', async (_, files, command, message) => {
  const repo = onBranch(files);
  repo.sh(command);
  expect(await repo.run()).toMatchObject({ code: 2, stderr: expect.stringMatching(message) });
});
