import { chmodSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { folderWith, runCli, startCli } from './run-cli.js';
import { NEW_PAGE, OLD_PAGE, PROJECT } from './samples.js';

const QUERIES = ['--dashboards', 'work.json', '--rules', 'work.yml'];

describe('prombridge diff', () => {
  it('shows the cause, the queries it breaks, and what to do', async () => {
    const run = await runCli(['diff', 'old.prom', 'new.prom', ...QUERIES], {
      cwd: folderWith(PROJECT),
      env: { FORCE_COLOR: '1' },
    });
    expect(run.stdout).toBe(`✖ jobs → jobs_total   metric-renamed, breaks 2 queries

    work.yml:5:15   alert JobsStalled can no longer fire
      rate(jobs{queue="café"}[5m]) == 0
           ^^^^ matches nothing now
    work.json:16:20   panel "Job rate" shows no data
      sum(rate(jobs{queue="café"}[5m]))
               ^^^^ matches nothing now

    Keep the name:     new Registry({ naming: 'legacy' })
    Or move queries:   prombridge fix old.prom new.prom --dashboards work.json --rules work.yml --write

2 broken, 0 changed, 1 unaffected, 1 unrelated, 0 unknown
`);
    expect(run).toMatchObject({ code: 1, stderr: '' });
  });

  it('reads standard input', async () => {
    const run = await runCli(['diff', 'old.prom', '-', '--format', 'json'], {
      cwd: folderWith(PROJECT),
      input: NEW_PAGE,
    });
    expect(JSON.parse(run.stdout)).toMatchObject({
      ok: false,
      new: 'standard input',
      changes: [{ to: 'jobs_total' }],
      queries: [],
    });
    expect(run.code).toBe(1);
  });

  it('writes files in other formats and still prints text', async () => {
    const cwd = folderWith(PROJECT);
    const run = await runCli(['diff', 'old.prom', 'new.prom', '-o', 'out/report.html', '--report', 'junit=results'], {
      cwd,
    });
    expect(run).toMatchObject({ code: 1, stdout: expect.stringContaining('✖ jobs → jobs_total') });
    expect(readFileSync(join(cwd, 'out/report.html'), 'utf8')).toMatch(/^<!doctype html>/);
    expect(readFileSync(join(cwd, 'results'), 'utf8')).toMatch(/^<\?xml/);
  });

  it.each([
    [[], 0],
    [['--values'], 1],
    [['--values', '5%'], 0],
    [['--values', '0.01'], 1],
  ])('with %j exits %i when a value moves by 3%', async (flags, code) => {
    const cwd = folderWith({ ...PROJECT, 'new.prom': OLD_PAGE.replace('depth 7', 'depth 7.21') });
    expect((await runCli(['diff', 'old.prom', 'new.prom', ...QUERIES, ...flags], { cwd })).code).toBe(code);
  });

  it.each([
    [['old.prom', 'absent.prom'], 'absent.prom: no such file or folder'],
    [['old.prom', '.'], '.: no metrics were found'],
    [['old.prom', 'new.prom', '--output', './new.prom'], './new.prom is an input'],
    [['-', '-'], 'only one of the two sources can be standard input'],
    [['old.prom', 'new.prom', '--format', 'yaml'], 'Allowed choices are text, json'],
    [['old.prom', 'new.prom', '--dashbords', 'x'], 'Did you mean --dashboards?'],
    [['old.prom', 'new.prom', '--heder=Authorization: s3cret'], "unknown option '--heder'"],
    [['--values', 'http://me:s3cret@127.0.0.1:1/?key=s3cret'], "argument 'http://127.0.0.1:1/?key=***' is invalid"],
    [['old.prom', 'me:s3cret@127.0.0.1:1/metrics'], ': 127.0.0.1:1/metrics: no such file. A URL starts with http://'],
    [['old.prom', 'localhost:1/metrics'], 'A URL starts with http://'],
    [['old.prom', 'new.prom', '--rules', 'me:s3cret@127.0.0.1:1'], ': 127.0.0.1:1: no file matches'],
    [['old.prom', 'new.prom', '--output', 'locked'], 'cannot write locked: the file is read-only'],
  ])('%j could not run', async (args, cause) => {
    const cwd = folderWith({ ...PROJECT, locked: '' });
    chmodSync(join(cwd, 'locked'), 0o444);
    const run = await runCli(['diff', ...args], { cwd });
    expect(run.stderr).toContain(cause);
    expect(run.stderr).not.toContain('s3cret');
    expect(run).toMatchObject({ code: 2, stdout: '', stderr: expect.stringMatching(/^prombridge: .*\n$/) });
  });

  it('keeps its exit code, and says nothing, when the reader of its output goes away', async () => {
    const many = Array.from({ length: 3000 }, (_, index) => `gone_${index} 1\n`).join('');
    const cwd = folderWith({ ...PROJECT, 'old.prom': many });
    const { child, done } = startCli(['diff', 'old.prom', 'new.prom', '--format', 'json'], { cwd });
    child.stdout.destroy();
    expect(await done).toMatchObject({ code: 1, stderr: '' });
  });
});

it('every command has examples in its help', async () => {
  const top = await runCli(['--help']);
  const commands = [...top.stdout.matchAll(/^ {2}(\w+) \[options\]/gm)].map(([, name]) => name);
  expect(commands.toSorted()).toEqual('audit check convert diff fix lint migrate plan push snapshot'.split(' '));
  for (const name of commands) {
    expect(await runCli([name, '--help'])).toMatchObject({
      code: 0,
      stdout: expect.stringMatching(`Examples:\n[^]*prombridge ${name} `),
    });
  }
});
