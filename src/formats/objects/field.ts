import { PrombridgeError, quote } from '../../model/errors.js';
import { setLabel, type Labels } from '../../model/labels.js';
import { parseNumber } from '../../model/numbers.js';

/** A part of another tool's object. It knows its path, so that an error about a missing or wrong value can name it. */
export class Field {
  /** `key` is a property name, an index, or for a root the words that start every message. */
  constructor(
    readonly value: unknown,
    private readonly key: string | number,
    private readonly parent?: Field,
  ) {}

  get present(): boolean {
    return this.value !== undefined && this.value !== null;
  }

  /**
   * A property, named in camelCase and found in snake_case too. Only own properties count: a protobufjs message
   * inherits a default for each field that it lacks.
   */
  get(name: string): Field {
    const object = this.object();
    const key = Object.hasOwn(object, name) ? name : snakeCase(name);
    return Object.hasOwn(object, key) ? new Field(object[key], key, this) : new Field(undefined, name, this);
  }

  optional<Result>(name: string, read: (field: Field) => Result): Result | undefined {
    const field = this.get(name);
    return field.present ? read(field) : undefined;
  }

  /** An array's items. An absent array is an empty one, as in protobuf. */
  items(): Field[] {
    if (!this.present) return [];
    if (!Array.isArray(this.value)) this.expected('an array');
    return Array.from(this.value, (item, index) => new Field(item, index, this));
  }

  entries(): [string, Field][] {
    return this.present ? Object.entries(this.object()).map(([key, item]) => [key, new Field(item, key, this)]) : [];
  }

  string(): string {
    return typeof this.value === 'string' ? this.value : this.expected('a string');
  }

  name(): string {
    return this.string() || this.fail('is empty');
  }

  /** A number, a bigint, a number in a string as JSON and Go write it, or a 64-bit `Long` or its clone. */
  number(): number {
    const { value } = this;
    if (typeof value === 'number' || typeof value === 'bigint') return Number(value);
    if (typeof value === 'string') return parseNumber(value) ?? this.expected('a number');
    const { low, high, unsigned } = (value ?? {}) as Partial<Record<string, unknown>>;
    if (typeof low !== 'number' || typeof high !== 'number') this.expected('a number');
    return (unsigned === true ? high >>> 0 : high | 0) * 2 ** 32 + (low >>> 0);
  }

  finite(): number {
    const value = this.number();
    return Number.isFinite(value) ? value : this.expected('a finite number');
  }

  /** An object of label values, each turned into text as prom-client does. */
  labels(): Labels {
    const labels: Record<string, string> = {};
    for (const [name, field] of this.entries()) {
      if (name === '') this.fail('has a label with no name');
      try {
        setLabel(labels, name, String(field.value));
      } catch {
        field.expected('a label value');
      }
    }
    return labels;
  }

  expected(what: string): never {
    return this.fail(this.present ? `must be ${what}, not ${describe(this.value)}` : 'is missing');
  }

  /** Throws `family "x", metric[3]: counter.value <complaint>`. */
  fail(complaint: string, code: PrombridgeError['code'] = 'PROMBRIDGE_INVALID_FAMILY'): never {
    const [root, ...keys] = this.path();
    const inItem = typeof keys[1] === 'number';
    const item = inItem ? `, ${keys[0] ?? ''}[${keys[1] ?? ''}]` : '';
    const steps = keys.slice(inItem ? 2 : 0).map((key) => (typeof key === 'number' ? `[${key}]` : `.${key}`));
    throw new PrombridgeError(code, `${root ?? ''}${item}: ${steps.join('').replace(/^\./, '') || 'it'} ${complaint}.`);
  }

  private path(): (string | number)[] {
    return [...(this.parent?.path() ?? []), this.key];
  }

  private object(): Readonly<Record<string, unknown>> {
    const { value } = this;
    if (typeof value !== 'object' || value === null || Array.isArray(value)) this.expected('an object');
    return value as Record<string, unknown>;
  }
}

export const asNumber = (field: Field): number => field.number();
export const asFinite = (field: Field): number => field.finite();
export const asString = (field: Field): string => field.string();

const snakeCased = new Map<string, string>();

function snakeCase(name: string): string {
  let spelled = snakeCased.get(name);
  if (!spelled) snakeCased.set(name, (spelled = name.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`)));
  return spelled;
}

function describe(value: unknown): string {
  if (typeof value === 'string') return quote(value.slice(0, 40));
  if (typeof value === 'number' || typeof value === 'boolean') return String(value);
  if (Array.isArray(value)) return 'an array';
  return typeof value === 'object' ? 'an object' : `a ${typeof value}`;
}
