import { diffExpositions } from '../../../src/tools/diff/diff-expositions.js';
import { readText } from '../../../src/formats/read/index.js';

/** A page from text, whose lines may be indented. Anything else is taken to be a page already. */
export function page(text, more = {}) {
  if (typeof text !== 'string') return { ...text, ...more };
  return { families: readText(`${text.trim().replace(/^ +/gm, '')}\n`, { file: 'page' }), ...more };
}

/** One family as text. Each row is what stands between the braces, with a value after `=>` if it matters. */
export function family(type, name, rows = [''], help = '') {
  const samples = rows.map((row) => {
    const [labels, value = '1'] = row.split(' => ');
    return `${name}{${labels}} ${value}\n`;
  });
  return `${help && `# HELP ${name} ${help}\n`}# TYPE ${name} ${type}\n${samples.join('')}`;
}

export const counter = (name, rows?, help?) => family('counter', name, rows, help);
export const gauge = (name, rows?, help?) => family('gauge', name, rows, help);
export const values = (label, ...texts) => texts.map((text) => `${label}="${text}"`);

export function histogram(name, bounds, labels = '') {
  const buckets = [...bounds, '+Inf'].map((le) => `${name}_bucket{${labels}${labels && ','}le="${le}"} 1\n`);
  return `# TYPE ${name} histogram\n${buckets.join('')}${name}_sum{${labels}} 1\n${name}_count{${labels}} 1\n`;
}

export function summary(name, quantiles) {
  return `${family('summary', name, values('quantile', ...quantiles))}${name}_sum 1\n${name}_count 1\n`;
}

/** A family with no samples, as a module declares it. */
export function declared(type, name, labelNames, bounds?) {
  const declaration = {
    labelNames,
    bounds: bounds?.map((value) => ({ value, text: String(value).replace('Infinity', '+Inf') })),
  };
  return { families: [{ type, name, help: '', points: [], declared: declaration }] };
}

export const diff = (before, after, options?) => diffExpositions(page(before), page(after), options);
export const changes = (before, after, options?) => diff(before, after, options).changes;
export const ids = (before, after, options?) => changes(before, after, options).map(({ id }) => id);
