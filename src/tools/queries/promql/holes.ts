import type { Query } from '../query.js';

/** Go and Jinja actions. Nothing else looks like them, so they are holes in every query. */
const ACTION = /\{\{(?!\s*\w+\s*[=!][=~]?\s*["'])[^{}]{0,300}\}\}|\{%[^{}]{0,300}%\}/g;
const CONTROL = /^\{%|^\{\{-?\s*(?:(?:if|else|end|range|with)\b|\/\*)/;

/** The holes of other languages. In a dashboard or a rule these would be ordinary text. */
const INTERPOLATION = new RegExp(
  [
    ACTION.source,
    /(?:\$?\$|#)\{(?:[^{}]|\{[^{}]*\}){1,300}\}/.source, // JavaScript, Terraform, shells, Ruby
    /\$\([\w. ]+\)|\\\([\w. ]+\)/.source, // Kubernetes, make, CUE
    /%%\(\w+\)[sd]|%%|%(?:\(\w+\)|\[\d\])?(?:\.\d)?[sdfgvq]/.source, // printf, jsonnet
    /<<[^<>]{1,300}>>|<%[^%]{1,300}%>/.source, // prometheus-adapter, ERB
  ].join('|'),
  'g',
);

/** Format strings in which `{name}` is a hole and `{{` is a brace. */
const BRACE_FORMAT = /\{\{|\}\}|\{[^{}="]{1,100}\}|(?<!\w)\{\}/g;

export function usesBraceFormat(file: string): boolean {
  return /\.(?:py|cs|rs|star|bzl)$/.test(file);
}

/** The query's text with each hole of a template replaced by a variable. Offsets do not change. */
export function maskHoles({ expr, kind, file }: Pick<Query, 'expr' | 'kind' | 'file'>): string {
  if (kind !== 'embedded' && !/\{[{%]/.test(expr)) return expr;
  const holes: string[] = [];
  const mask = (hole: string): string => {
    if (hole === '{{' || hole === '%%') return `${hole.charAt(0)} `;
    if (hole === '}}') return ' }';
    if (CONTROL.test(hole)) return ' '.repeat(hole.length);
    // Equal holes get equal names, so that two uses of one window stay one window.
    if (!holes.includes(hole) && holes.length < 26) holes.push(hole);
    const name = String.fromCharCode('a'.charCodeAt(0) + Math.max(holes.indexOf(hole), 0));
    return hole.length < 4 ? `$${name}`.padEnd(hole.length, '_') : `\${${name.padEnd(hole.length - 3, '_')}}`;
  };
  if (kind !== 'embedded') return expr.replace(ACTION, mask);
  return (usesBraceFormat(file) ? expr.replace(BRACE_FORMAT, mask) : expr).replace(INTERPOLATION, mask);
}

/** The Go and Jinja actions of a text. */
export function templateActions(text: string): RegExpExecArray[] {
  return [...text.matchAll(ACTION)];
}
