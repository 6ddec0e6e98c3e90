import type { Identifier, Node } from '@babel/types';
import { bindingOf, referencesTo } from '../../sources/code/syntax/bindings.js';
import { isMember, parentOf, spelledName, staticKey, withCasts } from '../../sources/code/syntax/nodes.js';
import type { ModuleReference } from './references.js';

/** A variable that an import declares. */
export interface ImportedName {
  readonly id: Identifier;
  /** The export that it holds. Absent if it holds the whole module. */
  readonly exported?: string;
}

/** A place where a file uses an export of the module as a value. */
export interface ExportUse {
  /** Absent if the whole module is handed on, so that any export may be used. */
  readonly exported?: string;
  readonly node: Node;
}

const TYPE_POSITION = /^TS(?:TypeReference|TypeQuery|QualifiedName|ExpressionWithTypeArguments)$/;

/** The variables that an import or a `require` declares, or `undefined` if its result goes somewhere else. */
export function importedNames({ literal }: ModuleReference): ImportedName[] | undefined {
  const holder = parentOf(literal);
  const around = holder && parentOf(withCasts(holder));
  if (holder?.type === 'ImportDeclaration') {
    return holder.specifiers.map((specifier) => {
      const exported = specifier.type === 'ImportSpecifier' ? spelledName(specifier.imported) : 'default';
      return { id: specifier.local, exported: exported === 'default' ? undefined : exported };
    });
  }
  if (around?.type === 'TSImportEqualsDeclaration') return around.isExport ? undefined : [{ id: around.id }];
  if (around?.type !== 'VariableDeclarator' || parentOf(parentOf(around))?.type === 'ExportNamedDeclaration')
    return undefined;
  if (around.id.type === 'Identifier') return [{ id: around.id }];
  if (around.id.type !== 'ObjectPattern') return undefined;
  const names = around.id.properties.flatMap((property) =>
    property.type === 'ObjectProperty' && property.value.type === 'Identifier'
      ? [{ id: property.value, exported: staticKey(property) }]
      : [],
  );
  return names.length === around.id.properties.length ? names : undefined;
}

export function usesOfName({ id }: ImportedName): Node[] {
  const binding = bindingOf(id);
  return binding ? referencesTo(binding).filter((use) => parentOf(use)?.type !== 'ImportSpecifier') : [];
}

export function exportUses(reference: ModuleReference): ExportUse[] {
  const names = importedNames(reference);
  const holder = parentOf(reference.literal);
  if (!names) return holder ? [useOfModule(holder)] : [];
  return names.flatMap((name) =>
    usesOfName(name)
      .filter((node) => !TYPE_POSITION.test(parentOf(node)?.type ?? ''))
      .map((node) => (name.exported === undefined ? useOfModule(node) : { exported: name.exported, node })),
  );
}

function useOfModule(node: Node): ExportUse {
  const parent = parentOf(node);
  return isMember(parent) ? { exported: staticKey(parent), node: parent } : { node };
}
