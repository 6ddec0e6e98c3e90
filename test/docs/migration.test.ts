import { spawnSync } from 'node:child_process';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { userProject } from '../project.js';
import { codeBlocks } from './pages.js';

/** The text before and after a diff block. */
function sides(diff: string) {
  const side = (dropped) =>
    diff
      .split('\n')
      .filter((line) => !line.startsWith(dropped))
      .map((line) => line.slice(1))
      .join('\n');
  return [side('+'), side('-')];
}

/** What the guide asks for in words: "`new client.Histogram(` becomes `moved.histogram(`, and so on." */
const moveTheRest = (code: string) =>
  code
    .replace(/new client\.(Counter|Gauge|Histogram|Summary)\(/g, (_, type) => `moved.${type.toLowerCase()}(`)
    .replace(/,\s+registers\b/g, '');

it('the migration guide takes the shop off prom-client and on to standard names', { timeout: 180_000 }, () => {
  const folder = userProject();
  const read = (name) => readFileSync(join(folder, name), 'utf8');
  const edit = (change) => writeFileSync(join(folder, 'metrics.js'), change(read('metrics.js')));
  const printed = [];

  function run(line: string) {
    const command = line.replace('npx prombridge', `"${process.execPath}" node_modules/prombridge/bin/prombridge.js`);
    const { status, stdout, stderr } = spawnSync('sh', ['-c', command], { cwd: folder, encoding: 'utf8' });
    expect(status, `${line}\n${stdout}${stderr}`).toBe(line.endsWith('# exits 1') ? 1 : 0);
    printed.push(stdout);
  }

  for (const { language, code } of codeBlocks('docs/migration.md')) {
    if (language === 'yaml') writeFileSync(join(folder, /^# (\S+)/.exec(code)[1]), code);
    if (language === 'sh') code.trim().split('\n').forEach(run);
    if (code.includes('prombridge plan')) edit(moveTheRest);
    if (language !== 'diff') continue;
    const [before, after] = sides(code);
    expect(read('metrics.js')).toContain(before);
    edit((text) => text.replace(before, after));
    if (code.includes("-const client = require('prom-client')")) rmSync(join(folder, 'node_modules/prom-client'));
  }

  expect(printed.join()).toMatch(/No changes.*jobs.*service.*Still from prom-client/s);
  expect(read('metrics.js')).not.toMatch(/client\.\w/);
  expect(read('metrics.prom')).toMatch(/^jobs_total\{queue="mail",service="shop"\} 0$/m);
  expect(read('metrics.prom')).not.toMatch(/^jobs\{/m);
  expect(read('rules/shop.yml')).toContain('rate(jobs_total[5m]) or rate(jobs[5m])');
});
