import type * as t from '@babel/types';
import { parentOf } from './nodes.js';

/** A condition for reaching a piece of code. */
export type Guard =
  | { readonly test: t.Node; readonly expected: boolean }
  | { readonly statement: t.SwitchStatement; readonly cases: readonly t.SwitchCase[] };

/** The conditions between `outer`, which encloses the node, and the node. By default, those in its whole file. */
export function guardsOf(node: t.Node, outer?: t.Node): Guard[] {
  const guards: Guard[] = [];
  for (
    let child = node, parent = parentOf(node);
    parent && child !== outer;
    child = parent, parent = parentOf(parent)
  ) {
    guards.push(...branchGuards(parent, child));
    // An early exit from `outer` itself also skips the code that the caller compares the node with.
    if (parent !== outer && child.type !== 'FunctionDeclaration') guards.push(...earlierExits(parent, child));
  }
  return guards.reverse();
}

function branchGuards(parent: t.Node, child: t.Node): Guard[] {
  switch (parent.type) {
    case 'IfStatement':
    case 'ConditionalExpression':
      return child === parent.test ? [] : [{ test: parent.test, expected: child === parent.consequent }];
    case 'LogicalExpression':
      return child === parent.right ? [{ test: parent.left, expected: parent.operator === '&&' }] : [];
    case 'SwitchStatement': {
      if (child.type !== 'SwitchCase') return [];
      const earlier = parent.cases.slice(0, parent.cases.indexOf(child));
      const fallingThrough = earlier.slice(earlier.findLastIndex(({ consequent }) => exits(consequent.at(-1))) + 1);
      return [{ statement: parent, cases: [...fallingThrough, child] }];
    }
    default:
      return [];
  }
}

/** After `if (x) return`, the rest of the block runs only without `x`. */
function earlierExits(block: t.Node, statement: t.Node): Guard[] {
  const body: readonly t.Node[] =
    block.type === 'BlockStatement' ? block.body : block.type === 'SwitchCase' ? block.consequent : [];
  return body.slice(0, Math.max(body.indexOf(statement), 0)).flatMap(exitGuards);
}

function exitGuards(statement: t.Node | null | undefined): Guard[] {
  if (statement?.type === 'SwitchStatement') {
    const returning = statement.cases.filter(({ test }, index, cases) => {
      const body = cases.slice(index).find(({ consequent }) => consequent.length > 0)?.consequent;
      return test && lastStatement(body?.at(-1))?.type === 'ReturnStatement';
    });
    return returning.map(({ test }) => ({
      test: { type: 'BinaryExpression', operator: '===', left: statement.discriminant, right: test as t.Expression },
      expected: false,
    }));
  }
  if (statement?.type !== 'IfStatement' || !exits(statement.consequent)) return [];
  // A check that throws rejects bad input, and does not choose between two ways to go on.
  const isCheck = lastStatement(statement.consequent)?.type === 'ThrowStatement';
  return [...(isCheck ? [] : [{ test: statement.test, expected: false }]), ...exitGuards(statement.alternate)];
}

function exits(statement: t.Node | undefined): boolean {
  return /^(?:Return|Throw|Break|Continue)Statement$/.test(lastStatement(statement)?.type ?? '');
}

function lastStatement(statement: t.Node | undefined): t.Node | undefined {
  return statement?.type === 'BlockStatement' ? lastStatement(statement.body.at(-1)) : statement;
}
