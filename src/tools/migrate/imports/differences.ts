import type { Node } from '@babel/types';
import { calleeName, hasKeys, isCall, isMember, parentOf, staticKey } from '../../sources/code/syntax/nodes.js';
import { noteAt, type MigrationNote } from './result.js';
import type { ImportingFile } from './source-files.js';
import { nodeSpan, stringValue } from './syntax.js';

/** Code that behaves differently on the drop-in. docs/bridging.md has the full list; these can be seen in the source. */
interface Difference {
  /** It concerns only code written for a prom-client below this major version. */
  readonly below?: number;
  /** It matters only while other code still uses the real prom-client. */
  readonly onlyHalfWay?: true;
  readonly message: string;
  matches(node: Node): boolean;
}

const MISSING_MEMBER = /^(?:sortedLabelNames|(?:inc|observe)With(?:out)?Exemplar|updateExemplar)$/;

const DIFFERENCES: readonly Difference[] = [
  {
    below: 13,
    message: 'This returns a promise now. Await it.',
    matches: (node) =>
      callsMethod(node, /^(?:metrics|getMetricsAsJSON|getSingleMetricAsString)$/) &&
      parentOf(node)?.type !== 'AwaitExpression',
  },
  {
    below: 14,
    message:
      'linearBuckets() no longer adds up rounding errors, so an "le" label may change. Write the bounds as numbers to keep them.',
    matches: (node) =>
      isCall(node) &&
      calleeName(node) === 'linearBuckets' &&
      !node.arguments.every((each) => Number.isInteger(numberIn(each))),
  },
  {
    below: 14,
    message: 'The Pushgateway methods return a promise now, and never call this callback.',
    matches: (node) =>
      isCall(node) &&
      callsMethod(node, /^(?:push|pushAdd|delete)$/) &&
      node.arguments.length === 2 &&
      hasKeys(node.arguments[0], 'jobName'),
  },
  {
    message:
      'These buckets are out of order or repeated. The drop-in sorts them and keeps one of each, so their counts change.',
    matches(node) {
      if (node.type !== 'ObjectProperty' || staticKey(node) !== 'buckets' || node.value.type !== 'ArrayExpression')
        return false;
      const bounds = node.value.elements.map(numberIn);
      return bounds.some((bound, index) => bound <= (bounds[index - 1] ?? NaN));
    },
  },
  {
    onlyHalfWay: true,
    message:
      "This primary cannot read workers that have only prom-client's AggregatorRegistry. Swap the workers' file too.",
    matches: (node) => callsMethod(node, /^clusterMetrics$/),
  },
  {
    message: 'This is a private member of prom-client, which the drop-in does not have.',
    matches: (node) => isMember(node) && MISSING_MEMBER.test(staticKey(node) ?? ''),
  },
  {
    message: 'This writes into hashMap, which has no effect on the drop-in. Use set(), inc() or remove().',
    matches(node) {
      const target =
        node.type === 'AssignmentExpression' ? node.left : node.type === 'UpdateExpression' ? node.argument : undefined;
      // Assigning an entry's `value` works.
      let owner = isMember(target) && staticKey(target) !== 'value' ? target.object : undefined;
      while (isMember(owner) && staticKey(owner) !== 'hashMap') owner = owner.object;
      return isMember(owner);
    },
  },
  {
    message:
      'This test compares whole scrape output. The drop-in serves the same series, but sorts them and prints no blank lines.',
    matches: (node) =>
      isCall(node) &&
      callsMethod(node, /^(?:toBe|to(?:Strict)?Equal|(?:strict|deep)?[eE]qual|toMatchInlineSnapshot)$/) &&
      node.arguments.some((each) => stringValue(each)?.includes('# TYPE ')),
  },
];

/** For a file that moves from the given major version of prom-client to the drop-in. */
export function differenceNotes({ nodes, source }: ImportingFile, major: number, isHalfWay = false): MigrationNote[] {
  const relevant = DIFFERENCES.filter(
    ({ below = Infinity, onlyHalfWay }) => major < below && (isHalfWay || !onlyHalfWay),
  );
  return relevant.flatMap((difference) =>
    nodes
      .filter((node) => difference.matches(node))
      .map((node) => noteAt(source.positionAt(nodeSpan(node).start), 'differs', difference.message)),
  );
}

function callsMethod(node: Node, name: RegExp): boolean {
  return isCall(node) && isMember(node.callee) && name.test(calleeName(node));
}

/** NaN for anything but a number written out. */
function numberIn(node: Node | null): number {
  if (node?.type === 'UnaryExpression' && node.operator === '-') return -numberIn(node.argument);
  return node?.type === 'NumericLiteral' ? node.value : NaN;
}
