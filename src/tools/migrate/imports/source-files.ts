import type { Node } from '@babel/types';
import { reasonOf } from '../../../model/errors.js';
import { isCodeFile } from '../../sources/code/files/selection.js';
import { walkNodes } from '../../sources/code/syntax/nodes.js';
import { parseCode } from '../../sources/code/syntax/parse.js';
import { readProjectFile, type ProjectFile } from './project-file.js';
import { findReferences, type ModuleReference } from './references.js';
import { noteAt, type MigrationNote } from './result.js';

/** A source file that names prom-client or the drop-in. */
export interface ImportingFile extends ProjectFile {
  /** Every node of its syntax tree, in the order of the text. */
  readonly nodes: readonly Node[];
  readonly references: readonly ModuleReference[];
  /** Set if the file could not be parsed. It then has no references, though it seems to import prom-client. */
  readonly unparsed?: MigrationNote;
}

const OTHER_CODE = /\.(?:vue|svelte|astro|coffee)$/i;

export function readImportingFiles(paths: readonly string[]): ImportingFile[] {
  return paths.filter((path) => isCodeFile(path) || OTHER_CODE.test(path)).flatMap(readIfImporting);
}

function readIfImporting(path: string): ImportingFile[] {
  const file = readProjectFile(path);
  const { text } = file.source;
  if (!text.includes('prom-client')) return [];
  let reason = 'Only JavaScript and TypeScript files are edited';
  if (isCodeFile(path)) {
    try {
      const tree = parseCode(path, text);
      const nodes: Node[] = [];
      walkNodes(tree.program, (node) => nodes.push(node));
      const references = findReferences(tree, nodes);
      return references.length > 0 ? [{ ...file, nodes, references }] : [];
    } catch (error) {
      reason = `This file cannot be parsed: ${reasonOf(error)}`;
    }
  }
  const offset = text.search(/(?<=['"`])prom-client['"`/]/);
  if (offset < 0) return [];
  const message = `${reason}. Change the import by hand, to prombridge/prom-client.`;
  return [
    { ...file, nodes: [], references: [], unparsed: noteAt(file.source.positionAt(offset), 'cannot-move', message) },
  ];
}
