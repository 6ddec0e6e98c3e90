import { object, text } from './schema-parts.js';

export const CODE = object(
  { prefix: text('Put in front of every name that is read from source code.') },
  { description: 'What the source code does not tell about its metrics.' },
);
