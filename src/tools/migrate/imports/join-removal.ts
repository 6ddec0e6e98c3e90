import type { Node } from '@babel/types';
import type { Edit } from '../../io/documents/source-text.js';
import { calleeName, encloses, isCall, parentOf } from '../../sources/code/syntax/nodes.js';
import { importedNames, usesOfName } from './export-uses.js';
import { itemRemoval } from './project-file.js';
import { JOIN, type ModuleReference } from './references.js';
import type { ImportingFile } from './source-files.js';
import { nodeSpan, statementOf, statementSpan } from './syntax.js';

/** The calls that join the global registries in one file. A formatter or an import sorter may have changed them. */
export interface ExistingJoin {
  /** The imports of the real prom-client that they use. These must not be swapped. */
  readonly references: readonly ModuleReference[];
  /** Takes them out again. Empty if the file uses those imports for something else too. */
  readonly removal: readonly Edit[];
}

export function findJoin(file: ImportingFile): ExistingJoin | undefined {
  const calls = file.nodes.filter((node) => isCall(node) && calleeName(node) === JOIN);
  if (calls.length === 0) return undefined;
  const inCall = (node?: Node): boolean => node !== undefined && calls.some((call) => encloses(call, node));
  const usesOf = (reference: ModuleReference): Node[] => (importedNames(reference) ?? []).flatMap(usesOfName);
  const references = file.references.filter(
    (reference) =>
      reference.specifier === 'prom-client' && (inCall(reference.literal) || usesOf(reference).some(inCall)),
  );
  const imports = references.flatMap(({ literal }) => (literal && !inCall(literal) ? [statementOf(literal)] : []));
  const isRemovable =
    calls.every((call) => parentOf(call)?.type === 'ExpressionStatement' && statementOf(call) === parentOf(call)) &&
    imports.every(({ type }) => type === 'ImportDeclaration') &&
    references.flatMap(usesOf).every(inCall);
  if (!isRemovable) return { references, removal: [] };
  const statements = [...calls.map(statementOf), ...imports].map((statement) => statementRemoval(file, statement));
  return { references, removal: [...statements, ...joinImportRemoval(file)] };
}

function joinImportRemoval(file: ImportingFile): Edit[] {
  return file.references.flatMap((reference) => {
    const names = importedNames(reference) ?? [];
    const named = names.filter(({ exported }) => exported !== undefined);
    const index = named.findIndex(({ exported }) => exported === JOIN);
    if (index < 0 || !reference.literal) return [];
    const statement = statementOf(reference.literal);
    if (names.length === 1 && statement.type === 'ImportDeclaration') return [statementRemoval(file, statement)];
    const spans = named.map(({ id }) => nodeSpan(parentOf(id) ?? id));
    return [itemRemoval(spans, index)];
  });
}

/** A statement that is alone on its line takes the line with it. */
function statementRemoval({ source: { text } }: ImportingFile, statement: Node): Edit {
  const { start, end } = statementSpan(text, statement);
  const indent = text.slice(text.lastIndexOf('\n', start - 1) + 1, start);
  const lineEnd = /^[ \t]*\r?\n/.exec(text.slice(end))?.[0];
  if (indent.trim() !== '' || lineEnd === undefined) return { start, end, text: '' };
  return { start: start - indent.length, end: end + lineEnd.length, text: '' };
}
