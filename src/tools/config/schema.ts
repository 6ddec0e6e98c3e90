import { FINDINGS, SEVERITIES } from '../diff/findings.js';
import { FAIL_LEVELS } from '../report/gate.js';
import { DURATION } from '../io/duration.js';
import { LIMIT_HELP } from './limit-help.js';
import type { Schema } from './validate.js';

export const CONFIG_VERSION = 1;

/** A NEW endpoint that cannot be scraped always fails, so that finding can be neither accepted nor graded. */
const FINDING_IDS = Object.keys(FINDINGS).filter((id) => id !== 'scrape-fails');

function text(description: string): Schema {
  return { description, type: 'string', minLength: 1 };
}

function texts(description: string): Schema {
  return { description, type: 'array', items: { type: 'string', minLength: 1 } };
}

function paths(description: string): Schema {
  return { ...texts(description), type: ['string', 'array'], minLength: 1 };
}

function object(properties: Readonly<Record<string, Schema>>, more: Schema = {}): Schema {
  return { ...more, type: 'object', properties, additionalProperties: false };
}

const RENAME = object(
  {
    metric: text('The old name of the metric. With "label", it limits the rename to that metric.'),
    label: text('The old name of the label.'),
    value: text('The old value of that label.'),
    to: text('The new metric name, label name or label value.'),
  },
  { required: ['to'], minProperties: 2, dependencies: { value: ['label'] } },
);

const ACCEPTANCE = object(
  {
    id: { description: 'The kind of finding.', enum: FINDING_IDS },
    subject: text('As the JSON report gives it: metric, metric{label}, or file#owner for a query.'),
    reason: text('Why this may pass.'),
    expires: { description: 'The last day on which it holds, in UTC.', type: 'string', format: 'date' },
  },
  { required: ['id', 'subject', 'reason'] },
);

/** The one description of the configuration file: it checks files here, and is published for editors. */
export const CONFIG_SCHEMA: Schema = object(
  {
    $schema: { type: 'string' },
    version: { description: 'The version of this file format.', enum: [CONFIG_VERSION] },
    old: text("Today's source: a file, URL, module or git:REVISION:PATH."),
    new: text('The source after the change.'),
    dashboards: paths('Files, folders or globs that hold dashboards.'),
    rules: paths('Files, folders or globs that hold alerting and recording rules.'),
    prometheus: { description: 'The server version; "2:3" is an upgrade.', enum: [2, 3, '2', '3', '2:3'] },
    targetLabels: texts('Further labels that Prometheus adds when it scrapes.'),
    renames: { description: 'Renames that you vouch for.', type: 'array', items: RENAME },
    severities: object(Object.fromEntries(FINDING_IDS.map((id) => [id, { enum: SEVERITIES }])), {
      description: 'The severity of each kind of finding, where the usual one does not suit.',
    }),
    accepted: { description: 'Findings that may pass.', type: 'array', items: ACCEPTANCE },
    failOn: { description: 'The least severity that fails a run.', enum: FAIL_LEVELS },
    values: object(
      { tolerance: { description: 'Relative: 0.01 is 1%.', type: 'number', minimum: 0 } },
      { description: 'If present, sample values are compared too.' },
    ),
    mask: texts('Labels whose values a snapshot hides: label or metric{label}.'),
    timeout: { description: 'For each URL or module.', type: 'string', pattern: DURATION.source, examples: ['30s'] },
    limits: object(
      Object.fromEntries(
        Object.entries(LIMIT_HELP).map(([name, what]) => [
          name,
          { description: `The most ${what}.`, type: 'integer', minimum: 1 },
        ]),
      ),
      { description: 'Ceilings on what is read.' },
    ),
  },
  { $schema: 'http://json-schema.org/draft-07/schema#', title: 'prombridge configuration' },
);
