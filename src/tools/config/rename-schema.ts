import { object, text } from './schema-parts.js';

export const RENAME = object(
  {
    metric: text('The old name of the metric. With "label", it limits the rename to that metric.'),
    label: text('The old name of the label.'),
    value: text('The old value of that label.'),
    to: text('The new metric name, label name or label value.'),
  },
  { required: ['to'], minProperties: 2, dependencies: { value: ['label'] } },
);
