import { object, text, texts } from './schema-parts.js';

export const CODE = object(
  {
    prefix: text('What every name starts with, where the code does not tell.'),
    env: { description: 'The environment variables that the service runs with.', type: 'object' },
    labels: texts('Labels that every series has, where the code does not tell.'),
  },
  { description: 'What the source code does not tell about its metrics.' },
);
