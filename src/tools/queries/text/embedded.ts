import type { Limits } from '../../../model/limits.js';
import { applyEdits, type SourceText } from '../../io/documents/source-text.js';
import { maskHoles } from '../promql/holes.js';
import { nameTest } from '../promql/matchers.js';
import { parseQuery } from '../promql/parse.js';
import { ANY, selectorsOf, type Selector } from '../promql/syntax.js';
import { VARIABLE } from '../promql/variables.js';
import type { Query } from '../query.js';
import { hasProseKey, isOrdinaryWord, type FileString } from './file-string.js';
import { sliceOf } from './literals.js';

export const QUERY_KEY = /quer(?:y|ies)|expr|promql/i;
/** Fields that take a series selector and no other expression. */
const SELECTOR_KEY = /^(?:match\[\]|series(?:Query)?|labels)$/;
const SELECTOR = /^\s*[\w:]*\s*(?:\{.*\})?\s*$/s;
/** More than a word or a path: PromQL has brackets, or an operator with spaces around it. */
const EXPRESSION = /[({[]|\s(?:[-+*/]|or|and|unless)\s|[<>]|[=!]=/;
const START_OF_QUERY = /^[\s(]*(?:\w+\s*(?:(?:by|without)\s*)?\(|[\w:]+[{[])/;
const SELECTED_NAME = /([\w:]+)(?:\{|\[\s*[^\d\s]|\[\d+[smhdwy])|\(\s*([\w:]+)\s*\)/g;
/** A name with a matcher or a range, which no programming language writes outside a string. */
const CLEAR_SELECTOR = /(?<![\w:])([\w:]+)(?:\{\s*\w+\s*[=!]|\[\d+[smhdwy][\]:])/g;
const ABOUT_PROMETHEUS = /prometheus|promql|grafana|thanos|mimir/i;

/** Decides whether a string is PromQL over the given metrics. */
export class EmbeddedQueries {
  private readonly prefixes: ReadonlySet<string>;
  /** Matches every text in which a query or a mention could be found, and few others. */
  readonly hint: RegExp;

  constructor(
    private readonly names: ReadonlySet<string>,
    private readonly limits: Limits,
  ) {
    this.prefixes = new Set([...names].flatMap((name) => prefixOf(name) ?? []));
    // A counter's name counts without `_total` too, as some agents list it that way.
    const starts = new Set(
      [...names].map((name) => prefixOf(name.replace(/_total$/, '')) ?? name.replace(/_total$/, '')),
    );
    const words = [...starts].map(
      (start) => start.replace(/\W/g, '\\$&') + (/[_:]$/.test(start) ? '' : '(?![a-zA-Z])'),
    );
    this.hint = new RegExp([String.raw`__name__|match\[\]|(?:\}|[%)]s)_\w+[{[)]`, ...words].join('|'));
  }

  /** `fileText` decides the doubtful cases, such as `sum(jobs)`. */
  queryAt(string: FileString, fileText: string): Query | undefined {
    const { source, keys, file } = string;
    const key = keys.at(-1) ?? '';
    const takesSelector = SELECTOR_KEY.test(key) || (key === 'metric' && fileText.includes('pyrra.dev/'));
    const isExpected = QUERY_KEY.test(key) || (takesSelector && key !== 'labels');
    const withoutHoles = maskHoles({ expr: source.text, kind: 'embedded', file }).replace(VARIABLE, '');
    if (isProse(string) || !(isExpected || EXPRESSION.test(withoutHoles))) return undefined;
    const mustStaySelector = SELECTOR.test(source.text) && (takesSelector || !isExpected);
    const query = { ...describe(string), source: restricted(source, mustStaySelector) };
    const selectors = parseQuery(query, this.limits).forms?.flatMap(selectorsOf) ?? [];
    if (key === 'match[]' && selectors.length > 0) return query;
    const ours = selectors.filter((selector) => this.isOurs(selector));
    if (ours.some(isUnmistakable)) return query;
    const allOurs = ours.length > 0 && selectors.every((each) => ours.includes(each) || isUnmistakable(each));
    return allOurs && (/expr/i.test(key) || ABOUT_PROMETHEUS.test(fileText)) ? query : undefined;
  }

  /** Whether a string is PromQL, over any metrics. */
  parses(string: FileString): boolean {
    return parseQuery(describe(string), this.limits).forms !== undefined;
  }

  /** A string that starts like a query over these metrics but does not parse, so it cannot be judged. */
  fragmentAt(string: FileString): Query | undefined {
    const { text } = string.source;
    if (isProse(string) || !START_OF_QUERY.test(text)) return undefined;
    const selected = Array.from(text.matchAll(SELECTED_NAME), ([, name, argument]) => name ?? argument ?? '');
    if (!selected.some((name) => this.isDistinctName(name))) return undefined;
    const query = describe(string);
    const { problem } = parseQuery(query, this.limits);
    return problem === undefined ? undefined : { ...query, unreadable: `${problem}. It may be a part of a query` };
  }

  /** The lines of code that select these metrics. They are in a kind of string that was not recognised. */
  queriesInCode(code: FileString): Query[] {
    const { text } = code.source;
    const matches = [...text.matchAll(CLEAR_SELECTOR)].filter(([, name = '']) => this.isDistinctName(name));
    return matches.map(({ index }) => {
      const lineEnd = text.indexOf('\n', index);
      const line = { start: text.lastIndexOf('\n', index) + 1, end: lineEnd < 0 ? text.length : lineEnd };
      return {
        ...describe({ ...code, source: sliceOf(code.source, line) }),
        unreadable: 'it is in a kind of string that prombridge cannot read',
      };
    });
  }

  /** One of these metrics' names that cannot be taken for an English word. */
  private isDistinctName(name: string): boolean {
    return this.names.has(name) && !isOrdinaryWord(name);
  }

  /** A name that is not served counts too if it has our prefix and is clearly selected, so that `audit` sees it. */
  private isOurs(selector: Selector): boolean {
    const { name, matchers, window } = selector;
    if (name && !name.variable) {
      return (
        this.names.has(name.text) ||
        (this.prefixes.has(prefixOf(name.text) ?? '') && (matchers.length > 0 || /[a-z]\]/.test(window)))
      );
    }
    const spelled = name?.text ?? matchers.find(({ label }) => label.text === '__name__')?.value.text ?? '';
    return (
      spelled.replaceAll(ANY, '').length > 1 &&
      (!name || name.text.includes('_')) &&
      [...this.names].some(nameTest(selector))
    );
  }
}

/** `content` may be a text for people, but also a whole script or configuration file that a tool writes. */
function isProse(string: FileString): boolean {
  return hasProseKey(string) && string.keys.at(-1) !== 'content';
}

function prefixOf(name: string): string | undefined {
  return /^[^_:]+[_:]/.exec(name)?.[0];
}

/** Whether nothing but PromQL would be written like this. */
function isUnmistakable({ name, matchers, window }: Selector): boolean {
  return matchers.some(({ label }) => !label.variable) || /[a-z]\]/.test(window) || !isOrdinaryWord(name?.text ?? '');
}

function describe({ source, owner }: FileString): Query {
  const position = source.positionAt(Math.max(source.text.search(/\S/), 0));
  return { ...position, kind: 'embedded', owner, expr: source.text, templates: [], variables: new Map() };
}

/** Refuses a rewrite that repeats a positional hole such as `%s`, or that makes an expression of a plain selector. */
function restricted(source: SourceText, mustStaySelector: boolean): SourceText {
  return {
    text: source.text,
    positionAt: (offset) => source.positionAt(offset),
    fileEdits(edits) {
      const becomesExpression = mustStaySelector && !SELECTOR.test(applyEdits(source.text, edits));
      return becomesExpression || edits.some(({ text }) => /%[a-z]/.test(text)) ? [] : source.fileEdits(edits);
    },
  };
}
