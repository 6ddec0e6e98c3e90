import { labelArguments, PICKS_SERIES, type Binary, type Expr, type LabelList } from '../../queries/promql/syntax.js';

/**
 * What happens to a label on its way from an operand to the query's result:
 * - `used`: a join, a grouping or a function depends on it;
 * - `shown`: it reaches the result and nothing depends on it;
 * - `dropped`: it is aggregated away before anything depends on it.
 */
export type LabelReach = 'used' | 'shown' | 'dropped';

/** `path` holds the operand, then the nodes around it up to the root. */
export function reachOf(label: string, path: readonly Expr[]): LabelReach {
  const lists = (list: LabelList | undefined): boolean => list?.labels.some(({ text }) => text === label) ?? false;
  for (const [index, node] of path.slice(1).entries()) {
    if (node.type === 'aggregation') {
      const isGrouped = lists(node.grouping) === (node.grouping?.keyword !== 'without');
      if (lists(node.grouping) && isGrouped) return 'used';
      if (!isGrouped && !PICKS_SERIES.has(node.operator)) return 'dropped';
    } else if (node.type === 'call') {
      const { reads, writes } = labelArguments(node);
      if ([...reads, writes].some((token) => token?.text === label)) return 'used';
      if (node.name === 'scalar' || node.name === 'absent') return 'dropped';
    } else if (node.type === 'binary' && !isScalar(node.left) && !isScalar(node.right)) {
      if (lists(node.matching) === (node.matching?.keyword === 'on') || lists(node.group)) return 'used';
      if (!keepsUnmatchedLabels(node, node.left === path[index] ? 'left' : 'right')) return 'dropped';
    }
  }
  return 'shown';
}

function keepsUnmatchedLabels({ operator, group }: Binary, side: 'left' | 'right'): boolean {
  if (operator === 'and' || operator === 'unless') return side === 'left';
  return operator === 'or' || group?.keyword === `group_${side}`;
}

function isScalar(expr: Expr): boolean {
  switch (expr.type) {
    case 'binary':
      return isScalar(expr.left) && isScalar(expr.right);
    case 'negation':
      return isScalar(expr.operand);
    case 'call':
      return ['scalar', 'time', 'pi'].includes(expr.name);
    default:
      return expr.type === 'number' || expr.type === 'hole';
  }
}
