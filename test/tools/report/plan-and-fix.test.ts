import { expect, it } from 'vitest';
import { fixText } from '../../../src/tools/report/fix.js';
import { migrateText } from '../../../src/tools/report/migrate.js';
import { planText } from '../../../src/tools/report/plan.js';
import { MARKUP } from './reports.js';

const query = { file: '::error::a.yml', line: 1, column: 1, kind: 'alert', owner: MARKUP, expr: '::error::x' } as const;
const counter = (metric: string, queries = []) => ({
  metric,
  to: `${metric}_total`,
  status: 'read',
  dual: false,
  queries,
});

it('plan, fix and migrate print nothing that a CI runner or a terminal would act on', () => {
  const patch = '--- a.yml\n+++ a.yml\n@@ -1,2 +1,2 @@\n \t::warning::b ##[group]\u001b[2J\n-a\n+b\n';
  const outputs = [
    planText({ version: 1, naming: 'standard', counters: [counter('::jobs', [query])] }),
    fixText({ files: [{ path: 'a.yml', patch }], rewritten: [], leftAlone: [{ ...query, reason: '::notice::c' }] }),
    migrateText({
      files: [{ path: 'a.yml', patch }],
      notes: [{ ...query, kind: 'differs', message: '::notice::c' }],
      nextSteps: [],
      metrics: { before: 0, after: 0, unresolved: 0, changes: [] },
    }),
  ];
  for (const output of outputs) {
    expect(output).toContain('error::a.yml');
    expect(output).not.toMatch(/^\s*::|##\[/m);
    expect(output.replace(/[\n\t]/g, '')).not.toMatch(/\p{Cc}/u);
  }
});

it('plan folds long lists of counters and families unless asked for all', () => {
  const names = Array.from({ length: 100 }, (_, index) => `work_${index}`);
  const plan = {
    naming: 'standard',
    counters: names.map((name) => counter(name)),
    promClient: { families: names, moved: 0 },
  };
  expect(planText(plan).match(/and 85 more; --all lists them/g)).toHaveLength(2);
  expect(planText(plan, { all: true }).match(/^ {2}work_/gm)).toHaveLength(200);
});
