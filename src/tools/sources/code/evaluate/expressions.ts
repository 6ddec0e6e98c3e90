import type * as t from '@babel/types';
import {
  dottedName,
  isCall,
  isClass,
  isFunction,
  isMember,
  isTypeCast,
  staticKey,
  type CallNode,
} from '../syntax/nodes.js';
import { writesToThis } from '../syntax/writes.js';
import { callExternal, memberOf } from './builtins.js';
import { classValue, instanceOf } from './classes.js';
import { concatenate, either, binaryValue, logicalValue, spread } from './combine.js';
import type { Context } from './context.js';
import { conventionalResult } from './conventions.js';
import { calleeOf, readMember, thisValue } from './frames.js';
import { functionValue } from './functions.js';
import { callValue } from './lists.js';
import { environmentOf, moduleValue } from './modules.js';
import { replay } from './replay.js';
import {
  External,
  isOpaque,
  isPrimitive,
  listOf,
  SETTING,
  Struct,
  truthOf,
  UNKNOWN,
  type Frame,
  type Value,
} from './values.js';
import { variableValue } from './variables.js';

export function expressionValue(context: Context, node: t.Node, frame: Frame | undefined): Value {
  const value = (child: t.Node): Value => context.evaluate(child, frame);
  if (isTypeCast(node)) return value(node.expression);
  if (isCall(node)) return callResult(context, node, frame);
  if (isFunction(node)) return functionValue(context, node, frame);
  if (isClass(node)) return classValue(context, node, frame);
  if (isMember(node))
    return dottedName(node) === 'process.env'
      ? environmentOf(context, node)
      : readMember(context, value(node.object), node, frame);
  switch (node.type) {
    case 'StringLiteral':
    case 'NumericLiteral':
    case 'BooleanLiteral':
      return node.value;
    case 'NullLiteral':
      return null;
    case 'RegExpLiteral':
      return regexpValue(node);
    case 'TemplateLiteral':
      return concatenate(
        node.quasis.flatMap((quasi, index) => [
          quasi.value.cooked ?? '',
          ...node.expressions.slice(index, index + 1).map(value),
        ]),
      );
    case 'Identifier':
      return variableValue(context, node, frame);
    case 'TSQualifiedName':
      return memberOf(value(node.left), node.right.name);
    case 'ThisExpression':
    case 'Super':
      return thisValue(context, node, frame);
    case 'ArrayExpression':
      return context.list(node.elements, frame);
    case 'ObjectExpression':
      return objectValue(context, node, frame);
    case 'BinaryExpression':
      return binaryValue(node.operator, value(node.left), value(node.right));
    case 'LogicalExpression':
      return logicalValue(node.operator, value(node.left), () => value(node.right));
    case 'UnaryExpression':
      return unaryValue(node.operator, value(node.argument));
    case 'ConditionalExpression': {
      const test = context.condition(node.test, frame);
      // `prefix ? prefix + '_' : ''` spells a default for a setting that is not set.
      const truth = test === SETTING && /prefix/i.test(dottedName(node.test)) ? false : truthOf(test);
      return truth === undefined
        ? either(value(node.consequent), value(node.alternate))
        : value(truth ? node.consequent : node.alternate);
    }
    case 'AssignmentExpression':
      if (node.operator === '=') return value(node.right);
      return node.operator === '??=' || node.operator === '||='
        ? logicalValue(node.operator.slice(0, 2), value(node.left), () => value(node.right))
        : UNKNOWN;
    case 'AwaitExpression':
      return value(node.argument);
    case 'SequenceExpression':
      return value(node.expressions.at(-1) ?? node);
    default:
      return UNKNOWN;
  }
}

function callResult(context: Context, node: CallNode, frame: Frame | undefined): Value {
  const args = context.list(node.arguments, frame);
  if (node.callee.type === 'Import' || dottedName(node.callee) === 'require') {
    const specifier = args.at(0);
    if (!isCall(node.callee)) return typeof specifier === 'string' ? moduleValue(context, specifier, node) : UNKNOWN;
  }
  const { callee, self } = calleeOf(context, node.callee, frame);
  const definition = callee instanceof Struct ? callee.traits.definition : undefined;
  if (definition && node.type === 'NewExpression')
    return isClass(definition.node) ? instanceOf(context, definition, () => args) : UNKNOWN;
  const known = isOpaque(callee) ? conventionalResult(context, node, self, args) : undefined;
  if (known) return known();
  if (callee instanceof External) return callExternal(callee, args, node);
  const result = callValue(callee, args, self);
  return definition ? context.typed(result, definition.node) : result;
}

function objectValue(context: Context, node: t.ObjectExpression, frame: Frame | undefined): Value {
  let own = new Map<string, () => Value>();
  let object = new Struct(own);
  for (const property of node.properties) {
    const key =
      property.type === 'SpreadElement' ? UNKNOWN : (staticKey(property) ?? context.evaluate(property.key, frame));
    if (property.type === 'SpreadElement' || !isPrimitive(key)) {
      const merged = spread(
        object,
        property.type === 'SpreadElement' ? context.evaluate(property.argument, frame) : UNKNOWN,
      );
      object = new Struct((own = new Map(merged.own)), merged.traits);
    } else if (property.type === 'ObjectProperty') own.set(String(key), context.slot(property.value, frame));
    else if (property.kind === 'get')
      own.set(String(key), () => callValue(context.evaluate(property, frame), listOf([]), object));
    else if (property.kind === 'method') own.set(String(key), () => context.evaluate(property, frame));
  }
  return replay(context, () => object, { writes: writesToThis(node), scope: node, frame });
}

function unaryValue(operator: string, value: Value): Value {
  if (operator === 'void') return undefined;
  if (isOpaque(value)) return UNKNOWN;
  if (operator === '!') return !value;
  if (operator === 'typeof') return value instanceof Struct && value.traits.definition ? 'function' : typeof value;
  if (!isPrimitive(value)) return UNKNOWN;
  return operator === '-' ? -Number(value) : operator === '+' ? Number(value) : UNKNOWN;
}

function regexpValue({ pattern, flags }: t.RegExpLiteral): Value {
  try {
    return new Struct(new Map(), { regexp: new RegExp(pattern, flags), isOpen: true });
  } catch {
    return UNKNOWN;
  }
}
