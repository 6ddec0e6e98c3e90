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
  // JavaScript files are loaded as they are, and global types do not change the output.
  allowJs: false,
  types: [],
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
  // No bundler runs after us, so JSX and the syntax that Node.js lacks must be compiled here.
  const { jsx, target } = project.options;
  const options = {
    ...project.options,
    ...IN_MEMORY,
    jsx: jsx === undefined || jsx === ts.JsxEmit.Preserve || jsx === ts.JsxEmit.ReactNative ? ts.JsxEmit.React : jsx,
    ...(target !== undefined && target > ts.ScriptTarget.ES2022 && { target: ts.ScriptTarget.ES2022 }),
  };
  return { options, fileNames: project.fileNames };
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
