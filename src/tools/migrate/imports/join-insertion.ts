import { dirname } from 'node:path';
import type { Node } from '@babel/types';
import type { Edit } from '../../io/documents/source-text.js';
import { isCall, optionOf, parentOf } from '../../sources/code/syntax/nodes.js';
import { exportUses, type ExportUse } from './export-uses.js';
import { foldersAbove, tryManifest } from './manifest.js';
import { indentAt, lineEndOf } from './project-file.js';
import { DROP_IN_MODULE, JOIN, type ModuleReference } from './references.js';
import type { ImportingFile } from './source-files.js';
import { nodeSpan, statementOf, statementSpan } from './syntax.js';

const NEVER_GLOBAL = /^(?:Registry|linearBuckets|exponentialBuckets|validateMetricName|aggregators|\w+ContentType)$/;
/** Comments that apply to the next line, at the end of a text. Nothing may come between them and that line. */
const NEXT_LINE_COMMENTS =
  /(?<=^|\n[ \t]*)(?:\/[/*] *(?:@ts-(?:expect-error|ignore)|\S+-disable-next-line|(?:prettier|biome)-ignore|\w+ ignore next).*\r?\n[ \t]*)+$/;

/**
 * While anything still uses the real prom-client there are two global registries, and an endpoint serves only one.
 * We cannot know which files a process loads, so every file that can reach the global registry joins the two.
 */
export function joinInsertion(file: ImportingFile, references: readonly ModuleReference[]): Edit[] {
  const { text } = file.source;
  const reaching = references.flatMap((reference) => {
    const mayReach = text.includes('globalRegistry') || exportUses(reference).some(mayBeGlobal);
    return reference.kind === 'load' && reference.literal && mayReach ? [reference.literal] : [];
  });
  const [first] = reaching;
  if (!first) return [];
  const quote = text[nodeSpan(first).start] === '"' ? '"' : "'";
  const [dropIn, real] = [quote + DROP_IN_MODULE + quote, `${quote}prom-client${quote}`];
  const joinBy = (load: string): string[] => [`${load}(${dropIn}).${JOIN}(${load}(${real}))`];

  // A `require` may be optional or lazy, so the join goes right beside it.
  const requires = reaching.flatMap((literal) => {
    const call = parentOf(literal);
    return isCall(call) && call.callee.type === 'Identifier' ? [[statementOf(call), call.callee.name] as const] : [];
  });
  const always = requires.find(([statement]) => isTopLevel(statement));
  if (always || requires.length === reaching.length) {
    return [...new Map(always ? [always] : requires)].map(([node, load]) => insertion(text, node, joinBy(load)));
  }

  // Import sorters and linters want all imports together, so the join goes after the last of them.
  const topLevel = file.nodes.filter(isTopLevel);
  const firstOther = topLevel.find(({ type }) => !type.includes('Import'));
  const lastImport = topLevel.slice(0, firstOther && topLevel.indexOf(firstOther)).at(-1);
  let name = 'realPromClient';
  while (text.includes(name)) name += '_';
  const statements = isEsModule(file.path, topLevel)
    ? [`import * as ${name} from ${real}`, `import { ${JOIN} } from ${dropIn}`, `${JOIN}(${name})`]
    : joinBy('require');
  return [insertion(text, lastImport ?? firstOther ?? first, statements, lastImport !== undefined)];
}

function mayBeGlobal({ exported = '', node }: ExportUse): boolean {
  if (!/^(?:Counter|Gauge|Histogram|Summary)$/.test(exported)) return !NEVER_GLOBAL.test(exported);
  const call = parentOf(node);
  return !isCall(call) || call.callee !== node || optionOf(call, 'registers')?.type !== 'ArrayExpression';
}

function isTopLevel(node: Node): boolean {
  return parentOf(node)?.type === 'Program';
}

function isEsModule(path: string, topLevel: readonly Node[]): boolean {
  if (/\.m[jt]s$/.test(path) || topLevel.some(({ type }) => /^(?:Import|Export)/.test(type))) return true;
  if (/\.c[jt]s$/.test(path)) return false;
  const nearest = foldersAbove(dirname(path)).find((folder) => tryManifest(folder));
  return nearest !== undefined && tryManifest(nearest)?.json.get('type').text === 'module';
}

/** Puts statements beside `anchor`, with its indent, and with semicolons if the file has them. */
function insertion(text: string, anchor: Node, statements: readonly string[], after = isPlain(anchor)): Edit {
  const { start, end } = statementSpan(text, anchor);
  const lineBreak = lineEndOf(text) + indentAt(text, start);
  const restOfLine = /^[ \t]*(?:\/\/.*)?(?=[\r\n]|$)/.exec(text.slice(end))?.[0];
  const bare = after && restOfLine !== undefined && !/;[ \t]*$/m.test(text);
  const lines = statements.map((statement) => (bare ? statement : `${statement};`));
  if (after) {
    const at = end + (restOfLine?.length ?? 0);
    return { start: at, end: at, text: lines.map((line) => lineBreak + line).join('') };
  }
  const directives = NEXT_LINE_COMMENTS.exec(text.slice(0, start))?.index ?? start;
  // A doc comment stays with its declaration. One at the very start describes the file.
  const doc = /\/\*\*(?:(?!\*\/)[^])*\*\/\r?\n[ \t]*$/.exec(text.slice(0, directives));
  const at = doc && doc.index > 0 ? doc.index : directives;
  return { start: at, end: at, text: lines.map((line) => line + lineBreak).join('') };
}

/** The next statement always runs after such a one. That is not so after `return`, `if` or `try`. */
function isPlain({ type }: Node): boolean {
  return type === 'VariableDeclaration' || type === 'ExpressionStatement';
}
