import { object, text } from './schema-parts.js';
import type { Schema } from './validate.js';

function labelValues(description: string): Schema {
  return { description, type: 'object' };
}

export const RENAME = object(
  {
    metric: text('The old name of the metric. With "label", it limits the rename to that metric.'),
    label: text('The old name of the label.'),
    value: text('The old value of that label.'),
    to: text('The new metric name, label name or label value.'),
    labels: labelValues('The metric is now the series of "to" that have these label values.'),
    where: labelValues('Only the series that had these label values moved to "to".'),
    factor: {
      description: 'A new value is the old value times this: 0.001 from milliseconds to seconds.',
      type: 'number',
      minimum: 0,
    },
  },
  {
    required: ['to'],
    minProperties: 2,
    dependencies: { value: ['label'], labels: ['metric'], where: ['metric'], factor: ['metric'] },
  },
);
