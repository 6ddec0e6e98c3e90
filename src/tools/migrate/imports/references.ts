import type { File, Node } from '@babel/types';
import { calleeName, dottedName, isCall, isMember, parentOf, type CallNode } from '../../sources/code/syntax/nodes.js';
import { nodeSpan, stringValue } from './syntax.js';

export const DROP_IN_MODULE = 'prombridge/prom-client';

/** The drop-in's function that joins its global registry with prom-client's. */
export const JOIN = 'joinGlobalRegistries';

/**
 * - `load`: the module is loaded when the program runs.
 * - `type`: only its types, or its path, are used.
 * - `mock`: a test replaces the module.
 * - `augmentation`: `declare module` adds to its types.
 * - `mention`: a string that may or may not mean the module.
 */
export type ReferenceKind = 'load' | 'type' | 'mock' | 'augmentation' | 'mention';

/** A place where source code names prom-client, one of its files, or the drop-in. */
export interface ModuleReference {
  readonly kind: ReferenceKind;
  readonly specifier: string;
  /** The offset of the specifier, inside its quotes. */
  readonly start: number;
  /** Absent in a comment. */
  readonly literal?: Node;
}

const SPECIFIER = /^(?:prombridge\/prom-client|prom-client(?:\/\S*)?|\^prom-client\$?)$/;
const IN_COMMENT = /(\bimport\(\s*|@import\b[^'"@]*\bfrom\s*|<reference\s+types=)(['"])(prom-client(?:\/[^'"\s]*)?)\2/g;
const MOCK_METHOD =
  /^(?:(?:do|dont|set|require|import)?mock|(?:do|deep)?unmock|(?:require|import)Actual|(?:create|gen)MockFromModule|unstable_(?:un)?mockModule)$/i;

/** `require`, `module.require`, `createRequire(…)`, and the names that people give to its result, such as `_require`. */
const REQUIRE = /require_*$/i;
/** These take stubs by module name, as in `proxyquire('./app', { 'prom-client': stub })`. */
const STUBBING_LOADER = /\b(?:proxyquire|esmock|mockRequire|mockImport)/;

export function findReferences({ comments }: File, nodes: readonly Node[]): ModuleReference[] {
  const inCode = nodes.flatMap((literal): ModuleReference[] => {
    const specifier = stringValue(literal) ?? '';
    return SPECIFIER.test(specifier)
      ? [{ kind: kindOf(literal), specifier, start: nodeSpan(literal).start + 1, literal }]
      : [];
  });
  const inComments = (comments ?? [])
    .filter(({ type, value }) => value.startsWith(type === 'CommentBlock' ? '*' : '/'))
    .flatMap((comment) =>
      Array.from(comment.value.matchAll(IN_COMMENT), ({ index, 1: lead = '', 3: specifier = '' }): ModuleReference => {
        return { kind: 'type', specifier, start: nodeSpan(comment).start + '/*'.length + index + lead.length + 1 };
      }),
    );
  return [...inCode, ...inComments].sort((a, b) => a.start - b.start);
}

/** Whether it names prom-client's public API, and so can name the drop-in instead. */
export function isSwappable({ kind, specifier }: ModuleReference): boolean {
  return kind !== 'mention' && kind !== 'augmentation' && /^prom-client(?:\/(?:index(?:\.js)?)?)?$/.test(specifier);
}

export function isPrivate(reference: ModuleReference): boolean {
  return reference.kind !== 'mention' && reference.specifier.startsWith('prom-client/') && !isSwappable(reference);
}

function kindOf(literal: Node): ReferenceKind {
  const holder = parentOf(literal);
  const around = parentOf(holder);
  switch (holder?.type) {
    case 'ImportDeclaration':
      return holder.importKind === 'type' || holder.importKind === 'typeof' ? 'type' : 'load';
    case 'ExportNamedDeclaration':
    case 'ExportAllDeclaration':
      return holder.exportKind === 'type' ? 'type' : 'load';
    case 'TSExternalModuleReference':
      return around?.type === 'TSImportEqualsDeclaration' && around.importKind === 'type' ? 'type' : 'load';
    case 'TSImportType':
      return 'type';
    case 'TSModuleDeclaration':
      return 'augmentation';
    case 'ObjectProperty': {
      const call = parentOf(around);
      return holder.key === literal && isCall(call) && STUBBING_LOADER.test(dottedName(call)) ? 'mock' : 'mention';
    }
    default:
      return isCall(holder) && holder.arguments[0] === literal ? callKind(holder, around) : 'mention';
  }
}

function callKind(call: CallNode, around: Node | undefined): ReferenceKind {
  // Vitest also takes `vi.mock(import('prom-client'))`.
  if (call.callee.type === 'Import') return isCall(around) && isMocking(around) ? 'mock' : 'load';
  if (isMocking(call)) return 'mock';
  if (REQUIRE.test(dottedName(call))) return 'load';
  const owner = isMember(call.callee) && calleeName(call) === 'resolve' ? call.callee.object : undefined;
  return owner && (owner.type === 'MetaProperty' || REQUIRE.test(dottedName(owner))) ? 'type' : 'mention';
}

/** The module mocks of Jest, Vitest, node:test, Bun and testdouble. */
function isMocking(call: CallNode): boolean {
  const name = dottedName(call);
  return (
    (isMember(call.callee) && MOCK_METHOD.test(calleeName(call))) ||
    /\b(?:mock\.module|td\.replace(?:Esm)?)$/.test(name)
  );
}
