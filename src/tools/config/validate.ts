import { quote } from '../../model/errors.js';
import { isRecord } from '../io/json.js';
import { closest } from '../io/closest.js';

type JsonType = 'string' | 'number' | 'integer' | 'array' | 'object';

/** The part of JSON Schema that the configuration needs. A general validator would give no suggestions. */
export interface Schema {
  readonly $schema?: string;
  readonly title?: string;
  readonly description?: string;
  readonly examples?: readonly string[];
  readonly type?: JsonType | readonly JsonType[];
  readonly enum?: readonly (string | number)[];
  readonly minimum?: number;
  readonly minLength?: 1;
  readonly pattern?: string;
  readonly format?: 'date';
  readonly items?: Schema;
  readonly properties?: Readonly<Record<string, Schema>>;
  readonly additionalProperties?: false;
  readonly required?: readonly string[];
  readonly minProperties?: number;
  readonly dependencies?: Readonly<Record<string, readonly string[]>>;
}

export type Path = readonly (string | number)[];

export interface Violation {
  readonly path: Path;
  readonly reason: string;
}

const TYPES: Readonly<Record<JsonType, { readonly name: string; test(value: unknown): boolean }>> = {
  string: { name: 'text', test: (value) => typeof value === 'string' },
  number: { name: 'a number', test: Number.isFinite },
  integer: { name: 'a whole number', test: Number.isInteger },
  array: { name: 'a list', test: Array.isArray },
  object: { name: 'a mapping of keys to values', test: isRecord },
};

/** Every violation of the schema, the outermost first. */
export function* violations(value: unknown, schema: Schema, path: Path = []): Generator<Violation> {
  const fault = ownFault(value, schema);
  if (fault) {
    yield { path, reason: `${pathText(path)} ${fault}` };
  } else if (Array.isArray(value)) {
    for (const [index, item] of value.entries()) yield* violations(item, schema.items ?? {}, [...path, index]);
  } else if (isRecord(value)) {
    yield* keyViolations(Object.keys(value), schema, path);
    for (const [key, inner] of Object.entries(schema.properties ?? {})) {
      if (Object.hasOwn(value, key)) yield* violations(value[key], inner, [...path, key]);
    }
  }
}

function ownFault(value: unknown, schema: Schema): string | undefined {
  const types = [schema.type ?? []].flat().map((type) => TYPES[type]);
  if (types.length > 0 && !types.some((type) => type.test(value))) {
    const hint = typeof value === 'number' && schema.type === 'string' && !schema.examples ? ': put it in quotes' : '';
    return `must be ${types.map(({ name }) => name).join(' or ')}${example(schema)}${hint}.`;
  }
  if (schema.enum && !schema.enum.some((allowed) => allowed === value)) {
    if (schema.enum.map(String).includes(value as string)) return 'must be a number: leave out the quotes.';
    return `cannot be ${JSON.stringify(value)}. ${choices(String(value), schema.enum.map(String))}`;
  }
  if (typeof value === 'number' && value < (schema.minimum ?? -Infinity))
    return `must be at least ${schema.minimum ?? 0}.`;
  if (typeof value !== 'string') return undefined;
  if (schema.minLength && value === '') return 'must not be empty.';
  if (schema.format && !isDate(value)) return `must be a date such as 2030-01-31, not ${quote(value)}.`;
  if (schema.pattern && !new RegExp(schema.pattern).test(value))
    return `must be text${example(schema)}, not ${quote(value)}.`;
  return undefined;
}

function* keyViolations(keys: readonly string[], schema: Schema, path: Path): Generator<Violation> {
  const known = Object.keys(schema.properties ?? {});
  const where = path.length > 0 ? ` in ${pathText(path)}` : '';
  for (const key of keys.filter((each) => schema.additionalProperties === false && !known.includes(each))) {
    yield { path: [...path, key], reason: `unknown key ${quote(key)}${where}. ${choices(key, known)}` };
  }
  const needed = [
    ...(schema.required ?? []),
    ...keys.flatMap((key) => (known.includes(key) && schema.dependencies?.[key]) || []),
  ];
  for (const key of needed.filter((each) => !keys.includes(each))) {
    yield { path, reason: `${pathText(path)} lacks the key ${quote(key)}.` };
  }
  if (keys.length < (schema.minProperties ?? 0)) {
    yield {
      path,
      reason: `${pathText(path)} needs one more of ${known.filter((key) => !keys.includes(key)).join(', ')}.`,
    };
  }
}

function choices(given: string, allowed: readonly string[]): string {
  const suggestion = closest(given, allowed);
  return suggestion === undefined
    ? `Use one of ${[...new Set(allowed)].join(', ')}.`
    : `Did you mean ${quote(suggestion)}?`;
}

function example({ examples }: Schema): string {
  return examples?.[0] === undefined ? '' : ` such as ${quote(examples[0])}`;
}

function pathText(path: Path): string {
  const text = path.map((step) => (typeof step === 'number' ? `[${step}]` : `.${step}`)).join('');
  return text === '' ? 'the configuration' : text.slice(1);
}

function isDate(text: string): boolean {
  const time = Date.parse(text);
  return !Number.isNaN(time) && new Date(time).toISOString().slice(0, 10) === text;
}
