import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { FINDINGS } from '../../../src/tools/diff/findings.js';
import { ROOT } from '../../cli/run-cli.js';

it('the docs have one entry for each finding id, which gives its severity', () => {
  const entries = readFileSync(join(ROOT, 'docs/findings.md'), 'utf8').split('\n### ').slice(1);
  const byId = new Map(entries.map((entry) => [entry.split('\n')[0], entry.toLowerCase()]));
  expect([...byId.keys()].sort()).toEqual(Object.keys(FINDINGS).sort());
  for (const id of Object.keys(FINDINGS)) expect(byId.get(id), id).toContain(`**${FINDINGS[id].severity}`);
});
