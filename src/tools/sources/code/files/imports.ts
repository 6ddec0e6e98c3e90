import { dirname, join, relative } from 'node:path/posix';
import { parse as parseJsonc } from 'jsonc-parser';
import type { FileTree } from './file-tree.js';
import { isVendoredOrBuilt } from './selection.js';

const EXTENSIONS = ['.ts', '.tsx', '.mts', '.cts', '.js', '.jsx', '.mjs', '.cjs', '.json'];
const OUTPUT_FOLDER = /^(?:\.\/)?(?:(?:dist|build|lib|out|esm|cjs|types|src)\/)*/;
const PACKAGE = /^((?:@[^/]+\/)?[^/]+)(.*)$/;

type Json = Readonly<Record<string, unknown>>;

interface PathMapping {
  readonly baseUrl?: string;
  readonly paths?: Json;
  /** The folder of the file that gives `paths`. */
  readonly pathsFolder?: string;
}

/** Finds the file that an import names, without `node_modules`: by path, `tsconfig.json`, or workspace package. */
export class ImportResolver {
  private readonly files: ReadonlySet<string>;
  private readonly documents = new Map<string, Json>();
  private readonly resolved = new Map<string, string | undefined>();
  private dependencies: ReadonlySet<string> | undefined;
  private workspace: Map<unknown, string> | undefined;

  constructor(private readonly tree: FileTree) {
    this.files = new Set(tree.files);
  }

  resolve(specifier: string, importer: string): string | undefined {
    const key = `${importer}\0${specifier}`;
    if (!this.resolved.has(key)) this.resolved.set(key, this.find(specifier, importer));
    return this.resolved.get(key);
  }

  private find(specifier: string, importer: string): string | undefined {
    if (specifier.startsWith('.')) return this.fileAt(join(dirname(importer), specifier));
    const config = this.nearest(importer, 'tsconfig.json', 'jsconfig.json');
    const { baseUrl, paths, pathsFolder = '' } = config ? this.mappingOf(config) : {};
    const manifest = this.nearest(importer, 'package.json') ?? '';
    const candidates = [
      ...targetsOf(paths, specifier).map((target) => join(baseUrl ?? pathsFolder, target)),
      ...(baseUrl ? [join(baseUrl, specifier)] : []),
      ...targetsOf(this.json(manifest).imports, specifier).flatMap((target) => sourcesOf(dirname(manifest), target)),
      ...this.inWorkspace(specifier),
    ];
    return candidates.map((path) => this.fileAt(path)).find(Boolean);
  }

  /** The `package.json` that a file belongs to, or an empty object. */
  manifestOf(file: string): Json {
    return this.json(this.nearest(file, 'package.json') ?? '');
  }

  /** Whether any `package.json` depends on the package that a specifier names. */
  isDependency(specifier: string): boolean {
    this.dependencies ??= new Set([...this.packages().values()].flatMap((file) => dependenciesOf(this.json(file))));
    return this.dependencies.has(PACKAGE.exec(specifier)?.[1] ?? '');
  }

  /** Whether two files are in one package, or the package of one depends on that of the other. */
  areLinked(a: string, b: string): boolean {
    const uses = (file: string, other: string): boolean =>
      this.workspaceDependencies(file).includes(dirname(this.nearest(other, 'package.json') ?? ''));
    return this.nearest(a, 'package.json') === this.nearest(b, 'package.json') || uses(a, b) || uses(b, a);
  }

  /** The folders of the workspace packages that the package of a file depends on, directly or not. */
  workspaceDependencies(file: string): string[] {
    const folders = new Set<string>();
    const add = (dependent: Json): void => {
      for (const name of dependenciesOf(dependent)) {
        const manifest = this.packages().get(name);
        if (manifest) folders.add(dirname(manifest));
      }
    };
    add(this.manifestOf(file));
    for (const folder of folders) add(this.json(join(folder, 'package.json')));
    return [...folders];
  }

  private inWorkspace(specifier: string): string[] {
    const [, name, subpath = ''] = PACKAGE.exec(specifier) ?? [];
    const manifest = this.packages().get(name);
    if (!manifest) return [];
    const { exports, source, main, module } = this.json(manifest);
    const exported = targetsOf(exports, `.${subpath}`);
    const others = subpath ? [`.${subpath}`] : [source, exports, main, module, 'index'].flatMap(textsIn);
    return [...exported, ...others].flatMap((target) => sourcesOf(dirname(manifest), target));
  }

  private packages(): Map<unknown, string> {
    const { root, files } = this.tree;
    if (this.workspace) return this.workspace;
    const manifests = files.filter(
      (file) => file.endsWith('/package.json') && !isVendoredOrBuilt(relative(root, file)),
    );
    return (this.workspace = new Map(manifests.map((file) => [this.json(file).name ?? file, file])));
  }

  private mappingOf(config: string, depth = 0): PathMapping {
    const { extends: parents, compilerOptions } = this.json(config);
    const { baseUrl, paths } = asJson(compilerOptions);
    const folder = dirname(config);
    const inherited = (depth < 10 ? textsIn(parents) : [])
      .flatMap((parent) => (parent.startsWith('.') ? [join(folder, parent)] : this.inWorkspace(parent)))
      .reduce<PathMapping>((all, parent) => ({ ...all, ...this.mappingOf(this.fileAt(parent) ?? '', depth + 1) }), {});
    return {
      ...inherited,
      ...(typeof baseUrl === 'string' && { baseUrl: join(folder, baseUrl) }),
      ...(paths !== undefined && { paths: asJson(paths), pathsFolder: folder }),
    };
  }

  /** TypeScript imports `x.ts` as `x.js`, so the source comes before a file that was compiled from it. */
  private fileAt(path: string): string | undefined {
    const typed = path.replace(/\.([cm]?)js(x?)$/, '.$1ts$2');
    const extended = [path, join(path, 'index')].flatMap((stem) => EXTENSIONS.map((extension) => stem + extension));
    return [typed, `${typed}x`, path, ...extended].find((file) => this.files.has(file));
  }

  private nearest(file: string, ...names: string[]): string | undefined {
    const folder = dirname(file);
    if (folder === file) return undefined;
    return (
      names.map((name) => join(folder, name)).find((path) => this.files.has(path)) ?? this.nearest(folder, ...names)
    );
  }

  private json(file: string): Json {
    const document =
      this.documents.get(file) ?? asJson(parseJsonc((this.files.has(file) && this.tree.read(file)) || '{}'));
    this.documents.set(file, document);
    return document;
  }
}

/** Where the source of a package's entry point may be, since the build output is seldom committed. */
function sourcesOf(folder: string, target: string): string[] {
  const stem = target.replace(OUTPUT_FOLDER, '').replace(/(?:\.d)?\.[cm]?[jt]s$/, '');
  const direct = /\.d\.[cm]?ts$/.test(target) ? [] : [join(folder, target)];
  return [join(folder, 'src', stem), ...direct, join(folder, stem), join(folder, 'lib', stem)];
}

/** Looks a specifier up in `paths`, `exports` or `imports`, whose keys may hold a `*`. The longest key comes first. */
function targetsOf(mapping: unknown, specifier: string): string[] {
  return Object.entries(asJson(mapping))
    .sort(([a], [b]) => b.length - a.length)
    .flatMap(([key, targets]) => {
      const [start = '', end] = key.split('*');
      if (end === undefined) return key === specifier ? textsIn(targets) : [];
      if (!specifier.startsWith(start) || !specifier.endsWith(end)) return [];
      const middle = specifier.slice(start.length, specifier.length - end.length);
      return textsIn(targets).map((target) => target.split('*').join(middle));
    });
}

function dependenciesOf({ dependencies, devDependencies, peerDependencies }: Json): string[] {
  return [dependencies, devDependencies, peerDependencies].flatMap((each) => Object.keys(asJson(each)));
}

function textsIn(value: unknown): string[] {
  return typeof value === 'string' ? [value] : Object.values(asJson(value)).flatMap(textsIn);
}

function asJson(value: unknown): Json {
  return typeof value === 'object' && value !== null ? (value as Json) : {};
}
