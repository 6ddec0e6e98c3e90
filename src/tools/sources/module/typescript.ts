import { createRequire, SourceMap, type SourceMapPayload } from 'node:module';
import type * as TypeScript from 'typescript';
import { hasLegacyDecorators } from './decorators.js';
import { projectOf } from './tsconfig.js';

type Compiler = typeof TypeScript;

/**
 * Compiles TypeScript files in memory, as `tsc` would. It builds a whole program, because the output depends on
 * imported types: decorator metadata, `const enum` values, and which imports are dropped. Types are not checked.
 */
export class TypeScriptCompiler {
  private readonly ts: Compiler;
  private readonly programs: TypeScript.Program[] = [];
  private readonly parsed = new Map<string, TypeScript.SourceFile>();
  private readonly sourceMaps = new Map<string, string>();

  constructor(entry: string) {
    this.ts = compilerFor(entry);
  }

  /** The JavaScript of a file. It throws a `SyntaxError` whose stack is the place of the error. */
  compile(path: string): string {
    const { program, file } = this.programWith(path);
    const [error] = program.getSyntacticDiagnostics(file);
    if (error) {
      const { line } = file.getLineAndCharacterOfPosition(error.start);
      const message = this.ts.flattenDiagnosticMessageText(error.messageText, ' ');
      throw Object.assign(new SyntaxError(message), { stack: `${path}:${line + 1}` });
    }
    let code = '';
    program.emit(file, (name, text) => {
      if (name.endsWith('.map')) this.sourceMaps.set(path, text);
      else code = text;
    });
    return code;
  }

  /** The line of a file that a line of its JavaScript came from. A line of a generated helper has none. */
  originalLine(path: string, line: number): number | undefined {
    const map = this.sourceMaps.get(path);
    if (map === undefined) return line;
    const entry = new SourceMap(JSON.parse(map) as SourceMapPayload).findEntry(line - 1, Number.MAX_SAFE_INTEGER);
    return 'originalLine' in entry && entry.generatedLine === line - 1 ? entry.originalLine + 1 : undefined;
  }

  /** An imported file is compiled with its importer's settings, unless it belongs to another package. */
  private programWith(path: string): { program: TypeScript.Program; file: TypeScript.SourceFile } {
    for (const program of this.programs) {
      const file = program.getSourceFile(path);
      if (file && !program.isSourceFileFromExternalLibrary(file)) return { program, file };
    }
    const { options: settings, fileNames } = projectOf(this.ts, path);
    const ambient = fileNames.filter((name) => /\.d\.[cm]?ts$/.test(name));
    const roots = [path, ...ambient];
    let program = this.createProgram(roots, settings);
    const checked = (): TypeScript.Program => this.createProgram(roots, { ...settings, noCheck: false });
    if (settings.experimentalDecorators === undefined && hasLegacyDecorators(this.ts, program, checked)) {
      program = this.createProgram(roots, {
        emitDecoratorMetadata: true,
        ...settings,
        experimentalDecorators: true,
      });
    }
    const file = program.getSourceFile(path);
    if (!file) throw new Error(`TypeScript cannot read ${path}`);
    this.programs.push(program);
    return { program, file };
  }

  /** Each declaration file is parsed once for all programs, and without doc comments. Parsing takes most of the time. */
  private createProgram(roots: readonly string[], options: TypeScript.CompilerOptions): TypeScript.Program {
    const host = this.ts.createCompilerHost(options);
    const getSourceFile: TypeScript.CompilerHost['getSourceFile'] = (name, ...rest) => {
      const file = this.parsed.get(name) ?? host.getSourceFile(name, ...rest);
      if (file?.isDeclarationFile) this.parsed.set(name, file);
      return file;
    };
    // Compilers before 5.3 have no such mode.
    const jsDocParsingMode = (this.ts as Partial<Compiler>).JSDocParsingMode?.ParseNone;
    return this.ts.createProgram(roots, options, { ...host, getSourceFile, jsDocParsingMode });
  }
}

/** The project's own compiler, whose defaults its tsconfig.json relies on. Otherwise the one that we depend on. */
function compilerFor(entry: string): Compiler {
  try {
    const own = createRequire(entry)('typescript') as Partial<Compiler>;
    // TypeScript 7 has no such API.
    if (own.createProgram) return own as Compiler;
  } catch {
    // The project has none.
  }
  return createRequire(__filename)('typescript') as Compiler;
}
