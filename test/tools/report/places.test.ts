import { join } from 'node:path';
import { expect, it } from 'vitest';
import { diff, renderReport } from '../../../src/diff.js';
import { REPORT_FORMATS } from '../../../src/tools/report/format.js';
import { folderWith, runCli } from '../../cli/run-cli.js';
import { PROJECT, RULES } from '../../cli/samples.js';

it("GitHub annotations name a file from the repository's root", async () => {
  const nested = Object.entries(PROJECT).map(([path, text]) => [`services/work/${path}`, text]);
  const cwd = join(folderWith({ ...Object.fromEntries(nested), '.git/HEAD': '' }), 'services/work');
  const { stdout } = await runCli(['diff', 'old.prom', 'new.prom', '-r', 'work.yml', '-f', 'github'], { cwd });
  expect(stdout).toMatch(/^::error file=services\/work\/work\.yml,line=5,/);
});

it('every format points to the declaration, and names what was unresolved or unreadable', async () => {
  const code = (name: string) => `import { Counter } from 'prom-client';
    new Counter({ name: '${name}', help: 'Jobs.', labelNames: ['queue'] });
    export const add = (till) => new Counter({ name: 'till_' + till.load().id, help: 'Cash.' });`;
  const odd = Array.from({ length: 12 }, (_, index) => [`mon/odd${index}.yml`, 'groups:\n  - rules: [{ expr: "up }\n']);
  const folder = folderWith({
    'old/metrics.js': code('jobs'),
    'new/metrics.js': code('jobs_total'),
    'mon/work.yml': RULES,
    ...Object.fromEntries(odd),
  });
  const report = await diff(join(folder, 'old'), join(folder, 'new'), { rules: join(folder, 'mon') });
  for (const format of REPORT_FORMATS.filter((each) => each !== 'json')) {
    const output = renderReport(report, format).replaceAll('\\', '');
    for (const text of [/Declared at \S*new\/metrics\.js:2:/, /metrics\.js:3:/, /1 in a known format.*12 unreadable/])
      expect(output, format).toMatch(text);
    expect(new Set(output.match(/odd\d+\.yml/g)).size, format).toBe(12);
  }
});
