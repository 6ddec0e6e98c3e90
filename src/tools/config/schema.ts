import { FINDINGS, SEVERITIES } from '../diff/findings.js';
import { FAIL_LEVELS } from '../report/gate.js';
import { DURATION } from '../io/duration.js';
import { LIMIT_HELP } from './limit-help.js';
import { CODE } from './code-schema.js';
import { RENAME } from './rename-schema.js';
import { object, paths, text, texts } from './schema-parts.js';
import type { Schema } from './validate.js';

export const CONFIG_VERSION = 1;

/** A NEW endpoint that cannot be scraped always fails, so that finding cannot be accepted or given another severity. */
const FINDING_IDS = Object.entries(FINDINGS).flatMap(([id, finding]) => ('fatal' in finding ? [] : id));

const ACCEPTANCE = object(
  {
    id: { description: 'The kind of finding.', enum: FINDING_IDS },
    subject: text('As the JSON report gives it: metric, metric{label}, or file#owner for a query.'),
    reason: text('Why this may pass.'),
    expires: { description: 'The last day on which it applies, in UTC.', type: 'string', format: 'date' },
  },
  { required: ['id', 'subject', 'reason'] },
);

/** The one description of the configuration file: it checks files here, and is published for editors. */
export const CONFIG_SCHEMA: Schema = object(
  {
    $schema: { type: 'string' },
    version: { description: 'The version of this file format.', enum: [CONFIG_VERSION] },
    old: text("Today's source: a folder, file, URL, module or git:REVISION:PATH."),
    new: text('The source after the change.'),
    dashboards: paths('Files, folders or globs that hold dashboards.'),
    rules: paths('Files, folders or globs that hold alerting and recording rules.'),
    exclude: paths('Files, folders or globs to leave out.'),
    job: paths('The jobs that these metrics are scraped as.'),
    code: CODE,
    prometheus: { description: 'The server version; "2:3" is an upgrade.', enum: [2, 3, '2', '3', '2:3'] },
    targetLabels: texts('The labels that Prometheus adds when it scrapes, besides job and instance.'),
    renames: {
      description: 'Renames that you declare, so that they need not be inferred.',
      type: 'array',
      items: RENAME,
    },
    severities: object(Object.fromEntries(FINDING_IDS.map((id) => [id, { enum: SEVERITIES }])), {
      description: 'The severity of each kind of finding, if it differs from the default.',
    }),
    accepted: { description: 'Findings that may pass.', type: 'array', items: ACCEPTANCE },
    failOn: { description: 'The lowest severity that fails a run.', enum: FAIL_LEVELS },
    values: object(
      { tolerance: { description: 'Relative: 0.01 is 1%.', type: 'number', minimum: 0 } },
      { description: 'If present, sample values are compared too.' },
    ),
    mask: texts('Labels whose values a snapshot hides: label or metric{label}.'),
    timeout: {
      description: 'How long to wait for each URL or module.',
      type: 'string',
      pattern: DURATION.source,
      examples: ['30s'],
    },
    limits: object(
      Object.fromEntries(
        Object.entries(LIMIT_HELP).map(([name, what]) => [
          name,
          { description: `The most ${what}.`, type: 'integer', minimum: 1 },
        ]),
      ),
      { description: 'Limits on what is read.' },
    ),
  },
  { $schema: 'http://json-schema.org/draft-07/schema#', title: 'prombridge configuration' },
);
