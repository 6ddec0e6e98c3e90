import { expect } from 'vitest';
import { stringify } from 'yaml';
import { fixQueries } from '../../../src/tools/migrate/fix/fix-queries.js';
import { findQueries } from '../../../src/tools/queries/find-queries.js';
import { diff } from '../diff/pages.js';

/** A rule file with an alert for each text. Anything else is taken to be a rule already. */
export function ruleFile(rules) {
  const named = rules.map((rule, index) => (typeof rule === 'string' ? { alert: `Q${index + 1}`, expr: rule } : rule));
  return stringify({ groups: [{ name: 'test', rules: named }] }, { lineWidth: 0 });
}

/** Fixes one file, and gives its new text and queries beside the result. */
export function fixFile(before, after, text, options = {}, path = 'rules.yml') {
  const files = [{ path, text }];
  const result = fixQueries(files, findQueries(files), diff(before, after, options), options);
  const fixed = result.files[0] ?? files[0];
  return { ...result, text: fixed.text, exprs: findQueries([fixed]).map(({ expr }) => expr) };
}

/** Also checks that a second run has nothing to do. */
export function expectRewrite(before, after, query, expected, options?) {
  const first = fixFile(before, after, ruleFile([query]), options);
  expect(first.leftAlone).toEqual([]);
  expect(first.exprs).toEqual([expected]);
  expect(fixFile(before, after, first.text, options)).toMatchObject({ files: [], leftAlone: [] });
}

export function expectLeftAlone(before, after, query, reason, options?) {
  const { files, leftAlone } = fixFile(before, after, ruleFile([query]), options);
  expect(files).toEqual([]);
  expect(leftAlone).toMatchObject([{ expr: query.expr ?? query, reason: expect.stringMatching(reason) }]);
}
