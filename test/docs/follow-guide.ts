import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { codeBlocks, docText } from './doc-files.js';

/** A reader has a git identity of their own. */
export const GIT_IDENTITY = {
  GIT_AUTHOR_NAME: 'test',
  GIT_AUTHOR_EMAIL: 'test@example.invalid',
  GIT_COMMITTER_NAME: 'test',
  GIT_COMMITTER_EMAIL: 'test@example.invalid',
};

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

/**
 * Does all that the migration guide says, in a folder with prombridge and prom-client installed, and checks the result.
 * `run` runs a shell script there, checks its exit code and gives what it printed.
 */
export function followGuide(folder: string, run: (script: string, exitCode: number) => string, { swap }) {
  const read = (name) => readFileSync(join(folder, name), 'utf8');
  const edit = (change) => writeFileSync(join(folder, 'metrics.js'), change(read('metrics.js')));
  const [steps] = docText('docs/migration.md').split('## The migrate command');
  let printed = '';

  for (const { language, code } of codeBlocks(swap ? steps : steps.replace(/^### Swap$.*?(?=^### )/ms, ''))) {
    if (language === 'sh') {
      printed += run(`set -e\n${code}`, code.includes('# exits 1') ? 1 : 0);
      if (code.includes('prombridge plan')) edit(moveTheRest);
      continue;
    }
    const [before, after] = sides(code);
    expect(read('metrics.js')).toContain(before);
    edit((text) => text.replace(before, after));
    if (!after.includes('module.exports = { registry }')) continue;
    expect(read('metrics.js')).toContain(swap ? "require('prombridge/prom-client')" : "require('prom-client')");
    edit((text) => text.replace(/^const client = .*\n/m, ''));
    rmSync(join(folder, 'node_modules/prom-client'), { recursive: true });
  }

  expect(printed).toMatch(/jobs\{service\}.*Still from prom-client/s);
  expect(read('metrics.js')).not.toMatch(/client\.\w/);
  expect(read('metrics.prom')).toMatch(/^jobs_total\{queue="mail",service="shop"\} 0$/m);
  expect(read('metrics.prom')).not.toMatch(/^jobs\{/m);
  expect(read('rules/shop.yml')).toContain('rate(jobs_total[5m]) or rate(jobs[5m])');
}
