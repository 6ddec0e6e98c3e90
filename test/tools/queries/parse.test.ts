import { describe, expect, it } from 'vitest';
import { matcherTest } from '../../../src/tools/queries/promql/matchers.js';
import { parseQuery } from '../../../src/tools/queries/promql/parse.js';
import { ANY, selectorsOf } from '../../../src/tools/queries/promql/syntax.js';
import { inJson, panelQuery } from './read.js';

const formsOf = (expr: string, variables = []) => parseQuery(panelQuery(expr, variables)).forms;
const written = (expr: string, { span }) => expr.slice(span.start, span.end);
const custom = (name: string, query: string) => ({ type: 'custom', name, query });

it('gives spans in the text as written, whatever the variables become', () => {
  const expr =
    'sum by ($group, route) (rate(${prefix}_jobs{a="$x", status=~"5.."}[$__rate_interval] offset $shift)) / {"a.b"}';
  const [{ left, right }] = formsOf(expr, [custom('prefix', 'a_long_prefix')]);
  const [{ name, matchers }] = selectorsOf(left);
  const tokens = [...left.grouping.labels, name, matchers[0].value, matchers[1].label, matchers[1].value, right.name];
  expect(tokens.map((token) => [written(expr, token), token.text, token.variable])).toEqual([
    ['$group', ANY, true],
    ['route', 'route', false],
    ['${prefix}_jobs', 'a_long_prefix_jobs', true],
    ['"$x"', ANY, true],
    ['status', 'status', false],
    ['"5.."', '5..', false],
    ['{"a.b"}'.slice(1, -1), 'a.b', false],
  ]);
});

it('keeps apart queries of one shape', () => {
  for (const [name, value] of [
    ['a_b', 'x'],
    ['a_much_longer_name', ''],
    ['a_b', 'some more'],
  ]) {
    const expr = `${name}{le="${value}"} > 0.25 # "note\n and other_one`;
    const [first, second] = selectorsOf(formsOf(expr)[0]);
    expect([first.name, first.matchers[0].value, second].map((part) => written(expr, part))).toEqual([
      name,
      `"${value}"`,
      'other_one',
    ]);
  }
});

it.each([
  'rate(a[$i]) + rate(a[${n}m:[[step]]] offset -$o) + a @ $__to',
  'sum by (job $grouping) (a)',
  '$fn(a[5m]) + ${agg:value} by (b) (a) + $agg(a) + ${f}_over_time(a[1m])',
  'a{$label=~"$value", $filters} + a{$all} + a{b="c" $more} + a{b=$quoted}',
  'a_[[queue]]_total + a${suffix}{b="[[Path]]"}',
  'a $op $threshold',
  'topk($n, a) > ${limit}',
  'count_values by (b) ("v", a) + limit_ratio by (b) (0.5, a) * on (b) GROUP_LEFT c_d',
  'holt_winters(a[5m], 0.5, 0.5)',
])('parses %s', (expr) => {
  expect(selectorsOf(formsOf(expr)[0])[0].name.text).toMatch(/^a/);
});

it('tries each value of a variable that shapes the query', () => {
  const forms = formsOf('$fn(a[1m]) + sum by (job $by) (b)', [
    custom('fn', 'Rate : rate, increase'),
    custom('by', 'None :  , More : \\,pod'),
  ]);
  expect(forms.map(({ left, right }) => `${left.name} ${right.grouping.labels.map(({ text }) => text)}`)).toEqual([
    'rate job',
    'rate job,pod',
    'increase job',
    'increase job,pod',
  ]);
});

it('does not multiply variables that only pick label values', () => {
  const variables = ['a', 'b', 'c', 'd'].map((name) => custom(name, '0,1,2,3,4,5,6,7,8,9'));
  expect(formsOf('x{a="$a",b="$b",c="$c",d="$d"}', variables)).toHaveLength(40);
});

it('leaves the groups of label_replace alone', () => {
  expect(formsOf('label_replace(a, "b", "$1-${name}", "c", "(?P<name>.*)")')[0].args[2].value.text).toBe('$1-${name}');
});

it('gives an offset to the last operand, as Prometheus does', () => {
  expect(selectorsOf(formsOf('a - b offset 1h')[0]).map(({ window }) => window.trim())).toEqual(['', 'offset 1h']);
});

it("unquotes strings by Go's rules", () => {
  const [{ matchers }] = formsOf(String.raw`a{b="\\.\"\n\u00e9\xc3\xa9", c='\'', d=` + '`\\d`}');
  expect(matchers.map(({ value }) => value.text)).toEqual(['\\."\néé', "'", '\\d']);
});

it.each([
  ['label_values(a{b="c,d"}, route)', ['a{b="c,d"}', 'route']],
  ['label_values(route)', ['route']],
  ['metrics(shop_.*)', ['shop_.*']],
  ['query_result(sum(a))', []],
])('reads the variable query %s', (query, args) => {
  const [form] = parseQuery(inJson({ templating: { list: [{ name: 'v', query }] } })[0]).forms;
  expect(form.args?.map((arg) => written(query, arg)) ?? []).toEqual(args);
});

it.each([
  ['running_sum(a)', 'no function "running_sum"', '('],
  ['sum(a_long_name{b="c"}', 'ends too soon', '}'],
  ['{app="shop"} |= "error"', '"|" is not expected', '|'],
  ['a > {{ .Values.limit', 'template', '{'],
  ['topk(a)', 'two arguments', 'topk(a)'],
])('says why %s is not PromQL', (expr, reason, place) => {
  const parsed = parseQuery(panelQuery(expr));
  expect([parsed.problem, written(expr, parsed)]).toEqual([expect.stringContaining(reason), place]);
});

describe('matchers', () => {
  const passing = (operator, text: string) =>
    ['', 'a', 'ab', 'A', 'b'].filter(matcherTest({ operator, value: { text } }));

  it('follow RE2 and match whole values', () => {
    expect(passing('=~', 'a|b')).toEqual(['a', 'b']);
    expect(passing('=~', '(?i)a')).toEqual(['a', 'A']);
    expect(passing('!~', '[[:lower:]]+')).toEqual(['', 'A']);
    expect(matcherTest({ operator: '=~', value: { text: '(?=a)' } })).toBeUndefined();
  });

  it('let a variable be any value of a label that is there', () => {
    expect(passing('=', ANY)).toEqual(['a', 'ab', 'A', 'b']);
    expect(passing('=~', `a${ANY}`)).toEqual(['a', 'ab']);
  });
});
