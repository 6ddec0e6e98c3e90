import { PrombridgeError, quote } from '../../../model/errors.js';
import { isLegacyLabelName } from '../../../model/names.js';

/** What identifies a group of pushed metrics. The gateway sets these labels on each of its series. */
export interface PushGroup {
  readonly job: string;
  readonly grouping?: Readonly<Record<string, string | number>>;
}

export interface AddressOptions {
  readonly headers?: Readonly<Record<string, string>>;
  /** Basic authentication. A user and password in the URL work too. */
  readonly auth?: { readonly username: string; readonly password: string };
}

const HEADER_NAME = /^[\w!#$%&'*+.^`|~-]+$/;
const HEADER_VALUE = /^[\t\x20-\x7e\x80-\xff]*$/;
/** Shorter header values are not hidden, because that would make messages unreadable and protect nothing. */
const SHORTEST_SECRET = 4;

/** A gateway's URL and credentials. The credentials are in `#` fields, because `console.log` prints `private` ones. */
export class Address {
  /** Safe to print. */
  readonly base: string;
  readonly #search: string;
  readonly #headers: Record<string, string> = {};
  readonly #secrets: string[];

  constructor(given: string | URL, options: AddressOptions) {
    const url = URL.canParse(String(given)) ? new URL(given) : undefined;
    if (url?.protocol !== 'http:' && url?.protocol !== 'https:') {
      throw invalidPush("the gateway's address must be an http:// or https:// URL.");
    }
    this.base = url.origin + url.pathname.replace(/\/+$/, '').replace(/\/metrics$/, '');
    this.#search = url.search;

    const { username, password } = options.auth ?? { username: decode(url.username), password: decode(url.password) };
    if (typeof username !== 'string' || typeof password !== 'string') {
      throw invalidPush('auth must be { username, password }, both strings.');
    }
    if (username || password)
      this.#headers.authorization = `Basic ${Buffer.from(`${username}:${password}`).toString('base64')}`;
    for (const [name, value] of Object.entries(options.headers ?? {})) {
      if (!HEADER_NAME.test(name)) throw invalidPush('a header has a name that HTTP does not allow.');
      if (typeof value !== 'string' || !HEADER_VALUE.test(value))
        throw invalidPush(`the header ${name} must be a string on one line.`);
      this.#headers[name.toLowerCase()] = value;
    }
    const values = [...Object.values(this.#headers), ...url.searchParams.values(), url.search];
    const tokens = values.flatMap((value) => [value, value.replace(/^\w+ +/, '')]);
    this.#secrets = [password || username, url.password, ...tokens.filter(({ length }) => length >= SHORTEST_SECRET)]
      .filter(Boolean)
      .sort((a, b) => b.length - a.length);
  }

  headers(): Record<string, string> {
    return { ...this.#headers };
  }

  urlOf(path: string): string {
    return this.base + path + this.#search;
  }

  /** Removes the credentials from another program's message. A proxy's error response may repeat the request. */
  redact(message: string): string {
    return this.#secrets.reduce((text, secret) => text.replaceAll(secret, '***'), message);
  }
}

/** A group's labels, checked, with `job` first. */
export function labelsOfGroup(group: PushGroup): [string, string][] {
  const { job, grouping = {}, ...others } = { ...group };
  // Ignoring prom-client's `groupings` would replace or delete another group than the one meant.
  const [other] = Object.keys(others);
  if (other !== undefined) throw invalidPush(`a group has a job and a grouping, and no ${quote(other)}.`);
  if (typeof job !== 'string' || job === '') throw invalidPush('a group needs a job that is not empty.');
  const labels = Object.entries<unknown>(grouping).map(([name, value]): [string, string] => {
    if (!isLegacyLabelName(name) || name.startsWith('__') || name === 'job') {
      throw invalidPush(
        `${quote(name)} cannot be a grouping label. Use letters, digits and _, and neither job nor a leading __.`,
      );
    }
    if (typeof value === 'string' || typeof value === 'number') return [name, String(value)];
    throw invalidPush(`the grouping label ${quote(name)} needs a string or a number as its value.`);
  });
  return [['job', job], ...labels];
}

/** The gateway decodes a path before it splits it, and removes `..` and `//`. So unusual values are sent in base64. */
export function pathOf(labels: readonly [string, string][]): string {
  const steps = labels.map(([name, value]) =>
    /^[\w-][\w.:-]*$/.test(value)
      ? `${name}/${value}`
      : `${name}@base64/${Buffer.from(value).toString('base64url') || '='}`,
  );
  return `/metrics/${steps.join('/')}`;
}

function decode(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

export function invalidPush(reason: string): PrombridgeError {
  return new PrombridgeError('PROMBRIDGE_INVALID_OPTION', reason);
}
