import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Ajv } from 'ajv';
import { expect, it } from 'vitest';
import * as entry from '../../../src/diff.js';
import { reportFor, withQueries } from '../report/reports.js';
import { ROOT } from '../../cli/run-cli.js';
import { dashboardWith, NEW_PAGE, OLD_PAGE, RULES } from '../../cli/samples.js';

// Whatever is listed here must keep working. Add to these lists and to the schema; never take away.

it('prombridge/diff has a function for each command, and nothing of its insides', () => {
  const names = [
    'convert',
    'diff',
    'fix',
    'lint',
    'loadConfig',
    'plan',
    'push',
    'recordingRules',
    'relabelConfig',
    'renderReport',
    'snapshot',
  ];
  expect(Object.keys(entry).sort()).toEqual(names);
});

it('takes one PATH without a list, and refuses a level that would never be reached', async () => {
  expect((await reportFor({}, (at) => ({ rules: at('work.yml') }))).queries).toHaveLength(2);
  await expect(reportFor({}, () => ({ failOn: 'error' }))).rejects.toThrow(/failOn must be one of/);
});

/** Two pages and their queries, made to fill every optional field of the report. */
function fullReport() {
  const histogram = (one: string, more = '') =>
    `# TYPE wait histogram\nwait_bucket{le="${one}"} 1\n${more}wait_bucket{le="+Inf"} 1\nwait_sum 1\nwait_count 1\n`;
  const files = {
    'old.prom': `${OLD_PAGE}${histogram('1', 'wait_bucket{le="5"} 1\n')}hits{code="200"} 1\n# TYPE size gauge\nsize 1\n`,
    'new.prom': `${NEW_PAGE}${histogram('1.0')}hits{status="200"} 1\n# TYPE size counter\nsize 1\n`,
    'work.json': dashboardWith(['Fast', 'wait_bucket{le="1"}'], ['Recorded', 'queue:jobs'], ['Hits', 'hits']).replace(
      '"expr": "hits"',
      '"expr": "hits", "legendFormat": "{{code}}"',
    ),
    'work.yml': `${RULES}      - record: queue:jobs\n        expr: sum(jobs)\n`,
  };
  const accepted = ['jobs', 'absent'].map(
    (subject) => ({ id: 'metric-renamed', subject, reason: 'Planned.', expires: '2999-01-01' }) as const,
  );
  return reportFor(files, (at) => ({ ...withQueries(at), accepted }));
}

it('the JSON report has every field of its published schema, and no other', async () => {
  const unseen = new Set<string>();
  const schema = JSON.parse(readFileSync(join(ROOT, 'docs/report.schema.json'), 'utf8'), (_, node) => {
    if (node?.type !== 'object') return node;
    const kind = node.required.join();
    for (const field of Object.keys(node.properties)) unseen.add(`${field} beside ${kind}`);
    return { ...node, additionalProperties: false, kind };
  });
  const ajv = new Ajv({ allErrors: true }).addKeyword({
    keyword: 'kind',
    validate(kind: string, data: object) {
      for (const field of Object.keys(data)) unseen.delete(`${field} beside ${kind}`);
      return true;
    },
  });
  ajv.validate(schema, await fullReport());
  expect(ajv.errors).toBeNull();
  expect([...unseen]).toEqual([]);
});
