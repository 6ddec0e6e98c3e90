import type * as t from '@babel/types';
import { parentOf, spelledName } from '../syntax/nodes.js';
import type { Context } from './context.js';
import { Struct, UNKNOWN, type Frame, type Lazy, type Value } from './values.js';

/** The object that TypeScript makes of an enum. It also maps each number back to its name. */
export function enumValue(context: Context, { members }: t.TSEnumDeclaration, frame: Frame | undefined): Struct {
  const own = new Map<string, Lazy>();
  for (const member of members) {
    const name = spelledName(member.id) ?? '';
    const { initializer } = member;
    const number =
      !initializer || initializer.type === 'NumericLiteral' ? enumMemberValue(context, member, frame) : undefined;
    own.set(name, () => enumMemberValue(context, member, frame));
    if (typeof number === 'number') own.set(String(number), () => name);
  }
  return new Struct(own);
}

export function enumMemberValue(context: Context, member: t.TSEnumMember, frame: Frame | undefined): Value {
  const declaration = parentOf(member);
  const members = declaration?.type === 'TSEnumDeclaration' ? declaration.members : [];
  const index = members.indexOf(member);
  const start = members.findLastIndex(({ initializer }, each) => each <= index && initializer);
  const initializer = members[start]?.initializer;
  const value = initializer ? context.evaluate(initializer, frame) : -1;
  return start === index ? value : typeof value === 'number' ? value + index - start : UNKNOWN;
}
