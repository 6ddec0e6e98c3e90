import {
  ANY,
  labelArguments,
  PICKS_SERIES,
  type Binary,
  type Expr,
  type LabelList,
} from '../../queries/promql/syntax.js';
import type { Query } from '../../queries/query.js';
import { SET_OPERATORS } from '../algebra/binary.js';

export type LabelPairs = readonly (readonly [name: string, value: string])[];

/** The labels that a rule puts on the series that it writes. A value that a template fills in is `ANY`. */
export function labelsSetBy({ kind, owner, ruleLabels = new Map<string, string>() }: Query): LabelPairs {
  const own = Array.from(ruleLabels, ([name, value]) => [name, /\{\{|\$[\w{]/.test(value) ? ANY : value] as const);
  return kind === 'alert' ? [...own, ['alertname', owner], ['alertstate', ANY]] : own;
}

/** The labels that have one known value on every series that a rule writes. */
export function constantLabelsOf(rule: Query, forms: readonly Expr[]): ReadonlyMap<string, string> {
  const [form] = forms;
  const labels = new Map([...(form && forms.length === 1 ? constantsIn(form) : []), ...labelsSetBy(rule)]);
  return new Map([...labels].filter(([, value]) => !value.includes(ANY)));
}

/** Follows the `=` matchers of the selectors to the result. It may miss a constant label, but never invents one. */
function constantsIn(expr: Expr): LabelPairs {
  switch (expr.type) {
    case 'selector':
      return expr.matchers
        .filter(({ operator, label }) => operator === '=' && label.text !== '__name__')
        .map(({ label, value }) => [label.text, value.text]);
    case 'aggregation':
      if (PICKS_SERIES.has(expr.operator)) return constantsIn(expr.operand);
      return expr.grouping && expr.operator !== 'count_values' ? keptBy(expr.grouping, constantsIn(expr.operand)) : [];
    case 'binary':
      return constantsInBinary(expr);
    case 'call': {
      if (/^(?:scalar|vector|absent|info)/.test(expr.name)) return [];
      const changed = [labelArguments(expr).writes?.text, 'le'];
      return expr.args.flatMap(constantsIn).filter(([name]) => !changed.includes(name));
    }
    case 'negation':
    case 'subquery':
      return constantsIn(expr.operand);
    default:
      return [];
  }
}

function constantsInBinary({ operator, left, right, matching, group, fill }: Binary): LabelPairs {
  if (fill) return [];
  const own = constantsIn(left.type === 'number' || group?.keyword === 'group_right' ? right : left);
  if (operator === 'or') {
    const others = new Map(constantsIn(right));
    return own.filter(([name, value]) => others.get(name) === value);
  }
  const changed = SET_OPERATORS.has(operator) ? undefined : (group ?? matching);
  return changed ? keptBy(changed, own) : own;
}

function keptBy({ keyword, labels }: LabelList, pairs: LabelPairs): LabelPairs {
  const keepsListed = keyword === 'by' || keyword === 'on';
  if (labels.some(({ text }) => text.includes(ANY))) return [];
  return pairs.filter(([name]) => labels.some(({ text }) => text === name) === keepsListed);
}
