import { CONTENT_TYPES, type Escaping, ESCAPINGS, type Format } from '../../formats/format.js';

/** One way to answer a scrape. */
export interface NegotiatedFormat {
  readonly format: Format;
  readonly escaping: Escaping;
  readonly contentType: string;
}

interface Entry {
  readonly name: string;
  readonly weight: number;
  readonly parameters: ReadonlyMap<string, string>;
}

/**
 * Picks the offered format with the highest weight in an `Accept` header. If the header is missing, malformed or
 * matches nothing, it picks text, or else the first format offered. With `avoidOpenMetrics`, it picks text instead of
 * OpenMetrics if the scraper accepts text.
 */
export function negotiate(accept: string, offered: readonly Format[], avoidOpenMetrics: boolean): NegotiatedFormat {
  const entries = parseHeader(accept);
  const fallback = offered.includes('text') ? 'text' : (offered[0] ?? 'text');
  // A wildcard counts only for a format that the header does not name. Prometheus 2.49 gives it the top weight.
  const wildcard = entries.some((entry) => formatOf(entry) === fallback) ? undefined : fallback;
  const choices = entries
    .filter(({ weight }) => weight > 0)
    .sort((a, b) => b.weight - a.weight)
    .flatMap((entry) => {
      const isWildcard = entry.name === '*/*' || (entry.name === 'text/*' && fallback === 'text');
      const format = isWildcard ? wildcard : formatOf(entry);
      return format && offered.includes(format) ? [choiceOf(format, entry)] : [];
    });
  const [best = choiceOf(fallback)] = choices;
  if (!avoidOpenMetrics || best.format !== 'openmetrics') return best;
  return choices.find(({ format }) => format === 'text') ?? best;
}

export function acceptsGzip(acceptEncoding: string): boolean {
  const entries = parseHeader(acceptEncoding);
  const entry = entries.find(({ name }) => name === 'gzip') ?? entries.find(({ name }) => name === '*');
  return entry !== undefined && entry.weight > 0;
}

function formatOf({ name, parameters }: Entry): Format | undefined {
  const isKnownVersion = /^[01](?:\.|$)/.test(parameters.get('version') ?? '1');
  if (name === 'text/plain' && isKnownVersion) return 'text';
  if (name === 'application/openmetrics-text' && isKnownVersion) return 'openmetrics';
  const isDelimited = (parameters.get('encoding') ?? 'delimited') === 'delimited';
  const isFamily = parameters.get('proto')?.endsWith('.metricfamily') ?? true;
  return name === 'application/vnd.google.protobuf' && isDelimited && isFamily ? 'protobuf' : undefined;
}

function choiceOf(format: Format, entry?: Entry): NegotiatedFormat {
  const asked = ESCAPINGS.find((escaping) => escaping === entry?.parameters.get('escaping'));
  const contentType = CONTENT_TYPES[format];
  if (!asked) return { format, escaping: 'underscores', contentType };
  const version = format === 'text' && entry?.parameters.get('version') === '1.0.0' ? '1.0.0' : '0.0.4';
  return { format, escaping: asked, contentType: `${contentType.replace('0.0.4', version)}; escaping=${asked}` };
}

function parseHeader(header: string): Entry[] {
  return header
    .toLowerCase()
    .split(',')
    .map((entry) => {
      const [name = '', ...rest] = entry.split(';').map((part) => part.replace(/[\s"]/g, ''));
      const parameters = new Map(rest.map((part) => part.split('=', 2) as [string, string]));
      const weight = Number.parseFloat(parameters.get('q') ?? '1');
      return { name, parameters, weight: Number.isNaN(weight) ? 1 : Math.min(weight, 1) };
    });
}
