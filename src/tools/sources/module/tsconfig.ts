import { dirname } from 'node:path';
import type * as TypeScript from 'typescript';

/** Overrides the settings that say where the output goes, or whether there is any. */
const IN_MEMORY: TypeScript.CompilerOptions = {
  noCheck: true,
  noEmit: false,
  noEmitOnError: false,
  composite: false,
  incremental: false,
  declaration: false,
  declarationMap: false,
  emitDeclarationOnly: false,
  isolatedDeclarations: false,
  outFile: undefined,
  sourceMap: true,
  inlineSourceMap: false,
  // `tslib` may not be installed.
  importHelpers: false,
  noEmitHelpers: false,
  // JavaScript files are loaded as they are, and the types of Node.js and browsers do not change the output.
  allowJs: false,
  types: [],
  lib: ['lib.esnext.d.ts'],
};

/** The settings to compile a file with: those of the nearest tsconfig.json, or of the project among its references that includes the file. */
export function projectOf(
  ts: typeof TypeScript,
  path: string,
): Pick<TypeScript.ParsedCommandLine, 'options' | 'fileNames'> {
  // What cannot be read, such as an `extends` of a package that is not installed, is left out.
  const host = { ...ts.sys, onUnRecoverableConfigFileDiagnostic: () => undefined };
  const read = (config: string | undefined): TypeScript.ParsedCommandLine | undefined =>
    config === undefined ? undefined : ts.getParsedCommandLineOfConfigFile(config, undefined, host);
  const nearest = read(ts.findConfigFile(dirname(path), (name) => ts.sys.fileExists(name)));
  const referenced = (nearest?.projectReferences ?? []).map((each) => read(ts.resolveProjectReferencePath(each)));
  const name = path.replaceAll('\\', '/');
  const project = [nearest, ...referenced].find((each) => each?.fileNames.includes(name)) ?? nearest;
  if (!project) return { options: { ...withoutTsconfig(ts), ...IN_MEMORY }, fileNames: [] };
  // No bundler runs after us, so JSX must be compiled here.
  const { jsx } = project.options;
  const options = {
    ...project.options,
    ...IN_MEMORY,
    jsx: jsx === undefined || jsx === ts.JsxEmit.Preserve || jsx === ts.JsxEmit.ReactNative ? ts.JsxEmit.React : jsx,
    target: targetFor(ts, project.options),
  };
  return { options, fileNames: project.fileNames };
}

/**
 * The target decides how class fields are set up: ES2022 is the dividing line. Only that side is kept. A newer target
 * leaves syntax that Node.js lacks, and ES5, which bundler projects often state, cannot extend a native class.
 */
function targetFor(
  ts: typeof TypeScript,
  { target, module = ts.ModuleKind.CommonJS }: TypeScript.CompilerOptions,
): TypeScript.ScriptTarget {
  const { ES2021, ES2022 } = ts.ScriptTarget;
  const isNodeModule = module >= ts.ModuleKind.Node16 && module <= ts.ModuleKind.NodeNext;
  const isModern = target === undefined ? isNodeModule || Number.parseInt(ts.version) >= 6 : target >= ES2022;
  return isModern ? ES2022 : ES2021;
}

/** Settings under which most code runs: it may use `import.meta`, top-level `await` and NestJS's decorators. */
function withoutTsconfig(ts: typeof TypeScript): TypeScript.CompilerOptions {
  const { options } = ts.convertCompilerOptionsFromJson(
    {
      target: 'es2022',
      module: 'preserve',
      jsx: 'react',
      useDefineForClassFields: false,
      experimentalDecorators: true,
      emitDecoratorMetadata: true,
    },
    '.',
  );
  return options;
}
