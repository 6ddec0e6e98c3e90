// A reader of pages that shares no code with the library, for taking expected values from prom-client's own output.

const SAMPLE = /^([a-zA-Z_:][\w:]*)(?:\{((?:\w+="(?:[^"\\\n]|\\[\\"n])*",?)*)\})? (\S+)(?: (\S+))?(?: # \{.*)?$/s;
const LABEL = /(\w+)="((?:[^"\\]|\\.)*)"/gs;

/**
 * What Prometheus 2 would store from a page: each series with its value. Empty labels are dropped, and of two equal
 * series the first is kept. Throws where the scrape would fail.
 */
export function storedSeries(page: string | { body: Uint8Array }): Record<string, number> {
  const text = typeof page === 'string' ? page : new TextDecoder().decode(page.body);
  const stored = {};
  for (const line of text.split('\n')) {
    if (line === '' || line.startsWith('#')) continue;
    const [, name, labelText = '', value] = SAMPLE.exec(line) ?? [];
    if (!name) throw new Error(`not a sample: ${line}`);
    const labels = [...labelText.matchAll(LABEL)].filter(([, , labelValue]) => labelValue !== '');
    const series = labels.length > 0 ? `${name}{${labels.map(([pair]) => pair).sort()}}` : name;
    stored[series] ??= Number(value.replace('Inf', 'Infinity')) + 0;
  }
  return stored;
}

/** The word on each TYPE line, by the name there. */
export function declaredTypes(page: string | { body: Uint8Array }): Record<string, string> {
  const text = typeof page === 'string' ? page : new TextDecoder().decode(page.body);
  return Object.fromEntries([...text.matchAll(/^# TYPE (\S+) (\S+)$/gm)].map(([, name, type]) => [name, type]));
}
