import { posix } from 'node:path';
import type * as t from '@babel/types';
import { reasonOf } from '../../../../model/errors.js';
import { identifiersIn } from '../syntax/bindings.js';
import { parseCode } from '../syntax/parse.js';
import type { FileTree } from './file-tree.js';
import { ImportResolver } from './imports.js';
import { isCompiled, isServiceCode } from './selection.js';

export interface ParseFailure {
  readonly line: number;
  readonly column: number;
  readonly reason: string;
}

/** The code of a service. A file is parsed only when something in it is needed. */
export class Project {
  readonly imports: ImportResolver;
  /** The files that were needed and could not be parsed. */
  readonly failures = new Map<string, ParseFailure>();
  private readonly programs = new Map<string, t.Program | undefined>();
  /** The texts to search: the service's own, and those of the packages that it shares with others. */
  private readonly texts = new Map<string, string>();

  constructor(private readonly tree: FileTree) {
    this.imports = new ImportResolver(tree);
    const { folder, root } = tree;
    const shared = folder === root ? [] : this.imports.workspaceDependencies(posix.join(folder, 'package.json'));
    const files = [folder, ...shared].flatMap((each) => {
      const start = posix.join(each, '/');
      return tree.files.filter(
        (file) => file.startsWith(start) && isServiceCode(file.slice(start.length)) && !tree.isExcluded(file),
      );
    });
    tree.preload?.(files);
    for (const file of files) {
      const text = this.textOf(file);
      if (text !== undefined && !isCompiled(text)) this.texts.set(file, text);
    }
  }

  /** Whether a file is in the folder that is read, and not in a package that it only uses. */
  isOwn(file: string): boolean {
    return file.startsWith(posix.join(this.tree.folder, '/'));
  }

  filesWhere(test: (text: string) => boolean): string[] {
    return [...this.texts].filter(([, text]) => test(text)).map(([file]) => file);
  }

  /** The files that hold a name as a whole word. */
  filesNaming(name: string): string[] {
    return this.filesMatching(name, (escaped) => `(?<![\\w$])${escaped}(?![\\w$])`);
  }

  /** The files that may import a file or folder of this name. */
  filesImporting(name: string): string[] {
    return this.filesMatching(
      name,
      (escaped) => `(?:from|require|import)\\W{1,3}(?:[^'"\\n]*[/#@~-])?${escaped}(?:/index)?(?:\\.\\w+)?/?['"]`,
    );
  }

  private filesMatching(name: string, patternOf: (escaped: string) => string): string[] {
    const pattern = new RegExp(patternOf(name.replace(/\W/g, '\\$&')));
    return this.filesWhere((text) => text.includes(name) && pattern.test(text));
  }

  /** Whether a file may hold one of the words. */
  mentions(file: string, ...words: string[]): boolean {
    return words.some((word) => this.texts.get(file)?.includes(word) ?? true);
  }

  /** The `package.json` of the package that is started when a file's code runs. */
  manifestOf(file: string): Readonly<Record<string, unknown>> {
    return this.imports.manifestOf(this.isOwn(file) ? file : posix.join(this.tree.folder, 'package.json'));
  }

  programOf(file: string): t.Program | undefined {
    if (!this.programs.has(file)) this.programs.set(file, this.parse(file));
    return this.programs.get(file);
  }

  private parse(file: string): t.Program | undefined {
    const text = this.texts.get(file) ?? this.textOf(file);
    if (text === undefined) return undefined;
    try {
      const { program } = parseCode(file, file.endsWith('.json') ? `module.exports = ${text}` : text);
      // This walk also links each node to its parent.
      identifiersIn(program);
      return program;
    } catch (error) {
      const { line = 1, column = 0 } = (error as { loc?: { line?: number; column?: number } }).loc ?? {};
      const reason = `this file does not parse: ${reasonOf(error).replace(/\.? \(\d+:\d+\)$/, '')}`;
      this.failures.set(file, { line, column: column + 1, reason });
      return undefined;
    }
  }

  private textOf(file: string): string | undefined {
    try {
      return this.tree.read(file);
    } catch (error) {
      this.failures.set(file, { line: 1, column: 1, reason: `this file cannot be read: ${reasonOf(error)}` });
      return undefined;
    }
  }
}
