import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Ajv } from 'ajv';
import { expect, it } from 'vitest';
import * as entry from '../../../src/diff.js';
import { reportFor, withQueries } from '../report/reports.js';
import { folderWith, ROOT } from '../../cli/run-cli.js';
import { dashboardWith, NEW_PAGE, OLD_PAGE, RULES } from '../../cli/samples.js';

// Whatever is listed here must keep working. Add to these lists and to the schema; never take away.

it('prombridge/diff has a function for each command, and nothing of its insides', () => {
  const names = [
    'audit',
    'check',
    'convert',
    'diff',
    'fix',
    'lint',
    'loadConfig',
    'migrate',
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

/** This and the next two functions make reports that fill every optional field between them. */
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

function movesReport() {
  const files = {
    'old.prom': 'cpu 1\nuse{mode="a"} 1\nuse{mode="b"} 2\nwait_ms 5\ndisk{name="a"} 1\n',
    'new.prom': 'limit{of="cpu"} 1\nuse{mode="a"} 1\nuse_b 2\nwait_seconds 0.005\ndisk{name="a"} 1\ndisk{name="b"} 2\n',
    'work.json': dashboardWith(['Disks', 'disk']).replace('"expr"', '"hide": true, "expr"'),
  };
  const renames = [
    { metric: 'cpu', to: 'limit', labels: { of: 'cpu' } },
    { metric: 'use', where: { mode: 'b' }, to: 'use_b' },
    { metric: 'wait_ms', to: 'wait_seconds', factor: 0.001 },
  ];
  return reportFor(files, (at) => ({ dashboards: at('work.json'), renames }));
}

function codeReports() {
  const code = (label: string) => `import { Gauge } from 'prom-client';
    new Gauge({ name: 'shop_open', help: 'Open.', labelNames: ['${label}'] });
    new Gauge({ name: 'shop_unread', help: 'Unread.' });
    export const add = (till) => new Gauge({ name: 'shop_till_' + till.load().id, help: 'Cash.' });`;
  const folder = folderWith({
    'old/metrics.js': code('door'),
    'new/metrics.js': code('doors'),
    'mon/work.json': dashboardWith(['Open', 'shop_open{door="a"}'], ['Till', 'shop_till_left']),
    'mon/odd.yml': 'groups:\n  - rules: [{ alert: A, expr: "up }\n',
  });
  const [old, next, rules] = ['old', 'new', 'mon'].map((path) => join(folder, path));
  return Promise.all([entry.diff(old, next, { rules }), entry.audit(next, { rules })]);
}

it('the JSON report has every field of its published schema, and no other', async () => {
  const unseen = new Set<string>();
  const schema = JSON.parse(readFileSync(join(ROOT, 'docs/report.schema.json'), 'utf8'), (_, node) => {
    if (node?.type !== 'object' || !node.properties) return node;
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
  for (const report of [await fullReport(), await movesReport(), ...(await codeReports())]) {
    ajv.validate(schema, report);
    expect(ajv.errors).toBeNull();
  }
  expect([...unseen]).toEqual([]);
});
