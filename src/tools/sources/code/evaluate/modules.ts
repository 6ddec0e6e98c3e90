import { isBuiltin } from 'node:module';
import type * as t from '@babel/types';
import { namesIn } from '../syntax/bindings.js';
import { fileOf, parentOf, spelledName } from '../syntax/nodes.js';
import { writesToExports } from '../syntax/writes.js';
import { memberOf } from './builtins.js';
import type { Context } from './context.js';
import { replay } from './replay.js';
import { External, SETTING, Struct, UNKNOWN, type Lazy, type Value } from './values.js';

const LIBRARY = /^(?:prom-client|prombridge)(?:\/|$)/;

/** What `require(specifier)` or `import * as` gives in the file of `importer`. */
export function moduleValue(context: Context, specifier: string, importer: t.Node): Value {
  const { project } = context;
  // A workspace may hold a package of such a name, to stand in for the library.
  const file = LIBRARY.test(specifier) ? undefined : project.imports.resolve(specifier, fileOf(importer));
  // A name that is no dependency is an alias that we could not follow, such as a bundler's.
  const isPackage =
    /^[\w@].*prom|^prom/.test(specifier) || isBuiltin(specifier) || project.imports.isDependency(specifier);
  if (!file) return isPackage ? new External(specifier.replace(/^npm:|(?<=.)@[\d^~].*/g, '')) : UNKNOWN;
  const program = project.programOf(file);
  if (!program) return UNKNOWN;
  return context.cached(program, () => {
    const assigned = program.body.find((each) => each.type === 'TSExportAssignment');
    if (assigned) return context.evaluate(assigned.expression, undefined);
    if (program.body.some(({ type }) => type.startsWith('Export'))) return exportsOf(context, program.body);
    return replay(context, () => new Struct(new Map()), {
      writes: writesToExports(program),
      scope: program,
      frame: undefined,
    });
  });
}

function importedValue(context: Context, name: string, source: t.StringLiteral): Value {
  const module = moduleValue(context, source.value, source);
  // The default export of a CommonJS module is the module.
  if (name === 'default' && !(module instanceof Struct && module.own.has(name))) return module;
  return memberOf(module, name) ?? UNKNOWN;
}

/** The exports of a module or of a TypeScript namespace. */
export function exportsOf(context: Context, statements: readonly t.Statement[]): Struct {
  const own = new Map<string, Lazy>();
  const stars: t.StringLiteral[] = [];
  for (const statement of statements) {
    if (statement.type === 'ExportAllDeclaration') stars.push(statement.source);
    if (statement.type === 'ExportDefaultDeclaration') {
      own.set('default', () => context.evaluate(namesIn(statement)[0] ?? statement.declaration, undefined));
    }
    if (statement.type !== 'ExportNamedDeclaration') continue;
    for (const id of namesIn(statement)) own.set(id.name, () => context.evaluate(id, undefined));
    const { source } = statement;
    for (const specifier of statement.specifiers) {
      own.set(spelledName(specifier.exported) ?? '', () => {
        if (specifier.type !== 'ExportSpecifier') return source ? moduleValue(context, source.value, source) : UNKNOWN;
        return source
          ? importedValue(context, specifier.local.name, source)
          : context.evaluate(specifier.local, undefined);
      });
    }
  }
  return new Struct(own, stars.length > 0 ? { isOpen: true, inherited: (key) => reexported(context, stars, key) } : {});
}

/** Looks through `export *`. Only the files that mention the name are parsed, and those that pass on others. */
function reexported(context: Context, stars: readonly t.StringLiteral[], key: string): Value {
  const { project } = context;
  const pending = new Set(stars);
  const visited = new Set<string>();
  const packages: Value[] = [];
  for (const source of pending) {
    const file = project.imports.resolve(source.value, fileOf(source));
    if (file && (visited.has(file) || !project.mentions(file, key, 'export *'))) continue;
    const module = moduleValue(context, source.value, source);
    if (!(module instanceof Struct) || !file) packages.push(module);
    else if (module.own.has(key)) return module.get(key);
    else {
      visited.add(file);
      for (const each of project.programOf(file)?.body ?? [])
        if (each.type === 'ExportAllDeclaration') pending.add(each.source);
    }
  }
  return packages.length === 1 ? memberOf(packages[0], key) : UNKNOWN;
}

/** `process.env`, as the code in the file of `node` sees it when npm starts it. */
export function environmentOf(context: Context, node: t.Node): Struct {
  const inherited = (key: string): Value => {
    const field = /^npm_package_(name|version)$/.exec(key)?.[1];
    const value = Object.hasOwn(context.env, key)
      ? String(context.env[key])
      : field && context.project.manifestOf(fileOf(node))[field];
    return typeof value === 'string' ? value : SETTING;
  };
  return new Struct(new Map(), { isOpen: true, inherited });
}

/** The value of a name that an import declares. */
export function importValue(context: Context, specifier: t.Node): Value {
  if (specifier.type === 'TSImportEqualsDeclaration') {
    const target = specifier.moduleReference;
    return target.type === 'TSExternalModuleReference'
      ? moduleValue(context, target.expression.value, target)
      : context.evaluate(target, undefined);
  }
  const declaration = parentOf(specifier);
  if (declaration?.type !== 'ImportDeclaration') return UNKNOWN;
  const { source } = declaration;
  if (specifier.type === 'ImportNamespaceSpecifier') return moduleValue(context, source.value, source);
  return importedValue(
    context,
    (specifier.type === 'ImportSpecifier' && spelledName(specifier.imported)) || 'default',
    source,
  );
}
