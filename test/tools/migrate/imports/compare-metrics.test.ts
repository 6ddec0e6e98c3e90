import { join } from 'node:path';
import { expect, it } from 'vitest';
import { compareMetrics } from '../../../../src/tools/migrate/imports/compare-metrics.js';
import { readProjectFile } from '../../../../src/tools/migrate/imports/project-file.js';
import { projectWith } from './migrating.js';

it('sees a change in the edited text, which is not on disk, and counts what it cannot resolve', () => {
  const code = (labels) => `const { Gauge } = require('prom-client');
new Gauge({ name: 'depth', help: 'Depth.', labelNames: ${labels} });
new Gauge({ name: require('elsewhere').name(), help: 'Other.' });`;
  const { folder } = projectWith({ 'a.js': code("['queue']") });
  const edit = { file: readProjectFile(join(folder, 'a.js')), text: code('[]') };
  expect(compareMetrics(folder, [edit], {})).toMatchObject({
    before: 1,
    after: 1,
    unresolved: 1,
    changes: [{ id: 'label-removed', metric: 'depth', label: 'queue' }],
  });
});
