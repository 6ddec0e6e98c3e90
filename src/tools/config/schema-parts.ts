import type { Schema } from './validate.js';

export function text(description: string): Schema {
  return { description, type: 'string', minLength: 1 };
}

export function texts(description: string): Schema {
  return { description, type: 'array', items: { type: 'string', minLength: 1 } };
}

export function paths(description: string): Schema {
  return { ...texts(description), type: ['string', 'array'], minLength: 1 };
}

export function object(properties: Readonly<Record<string, Schema>>, more: Schema = {}): Schema {
  return { ...more, type: 'object', properties, additionalProperties: false };
}
