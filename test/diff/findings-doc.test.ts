import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { USUAL_SEVERITY } from '../../src/diff/change.js';
import { ROOT } from '../cli/run-cli.js';

it('the docs have one entry for each finding id, which gives its severity', () => {
  const entries = readFileSync(join(ROOT, 'docs/findings.md'), 'utf8').split('\n### ').slice(1);
  const byId = new Map(entries.map((entry) => [entry.split('\n')[0], entry.toLowerCase()]));
  expect([...byId.keys()].sort()).toEqual(Object.keys(USUAL_SEVERITY).sort());
  for (const [id, severity] of Object.entries(USUAL_SEVERITY)) expect(byId.get(id), id).toContain(`**${severity}`);
});
