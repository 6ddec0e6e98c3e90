import type { Node } from '@babel/types';
import type { Span } from '../../io/documents/source-text.js';
import { ancestorsOf, parentOf } from '../../sources/code/syntax/nodes.js';

const STATEMENT_LIST = /^(?:Program|BlockStatement|StaticBlock|TSModuleBlock)$/;

/** The statement that holds a node, in the nearest list of statements. */
export function statementOf(node: Node): Node {
  return [node, ...ancestorsOf(node)].find((each) => STATEMENT_LIST.test(parentOf(each)?.type ?? '')) ?? node;
}

export function nodeSpan({ start, end }: Pick<Node, 'start' | 'end'>): Span {
  return { start: start ?? 0, end: end ?? 0 };
}

/** Leaves out a semicolon on a later line. In code without semicolons, that one protects the statement after it. */
export function statementSpan(text: string, statement: Node): Span {
  const { start, end } = nodeSpan(statement);
  return { start, end: end - (/\r?\n\s*;$/.exec(text.slice(start, end))?.[0].length ?? 0) };
}

/** The text of a string, or of a template with nothing filled in. */
export function stringValue(node: Node | undefined): string | undefined {
  if (node?.type === 'StringLiteral') return node.value;
  return node?.type === 'TemplateLiteral' && node.expressions.length === 0 ? node.quasis[0]?.value.raw : undefined;
}
