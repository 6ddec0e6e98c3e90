import { type Node as Parsed, type ParseError, parseTree, printParseErrorCode } from 'jsonc-parser';
import { type Position, ReadError } from '../../../model/errors.js';
import { MISSING, Node } from './node.js';
import { QuotedText } from './quoted-text.js';
import type { SourceText } from './source-text.js';

/** Reads JSON as editors leave it, with comments and trailing commas. */
export function readJson(source: SourceText): Node {
  const errors: ParseError[] = [];
  const tree = parseTree(source.text.replace(/^\uFEFF/, ' '), errors, { allowTrailingComma: true });
  const [error] = errors;
  if (error) throw new ReadError(source.positionAt(error.offset), `not valid JSON: ${describe(error, source.text)}`);
  return nodeOf(tree, source);
}

/** The first key that stands twice in one object. JSON allows that, and keeps only the last value. */
export function repeatedJsonKey(node: Node): Node | undefined {
  return node instanceof JsonNode ? node.repeatedKey() : undefined;
}

function describe({ error, offset, length }: ParseError, text: string): string {
  if (text.slice(offset + length).trim() === '' && printParseErrorCode(error) !== 'EndOfFileExpected') {
    return 'it ends too soon, as if cut off';
  }
  return printParseErrorCode(error)
    .replace(/\B[A-Z]/g, ' $&')
    .toLowerCase();
}

function nodeOf(parsed: Parsed | undefined, outer: SourceText): Node {
  return parsed === undefined || parsed.type === 'null' ? MISSING : new JsonNode(parsed, outer);
}

class JsonNode extends Node {
  readonly kind: Node['kind'];
  readonly text: string | undefined;

  constructor(
    private readonly parsed: Parsed,
    private readonly outer: SourceText,
  ) {
    super();
    this.kind = parsed.type === 'object' ? 'map' : parsed.type === 'array' ? 'list' : 'scalar';
    this.text = this.kind === 'scalar' ? String(parsed.value) : undefined;
  }

  position(): Position {
    return this.outer.positionAt(this.parsed.offset);
  }

  source(): SourceText | undefined {
    if (this.text === undefined) return undefined;
    const { offset, length, type } = this.parsed;
    const span = { start: offset, end: offset + length };
    return new QuotedText(this.text, this.outer, span, type === 'string' ? 'double' : 'plain');
  }

  key(name: string): Node {
    const keys = this.kind === 'map' ? this.parsed.children?.map(({ children }) => children?.[0]) : [];
    return nodeOf(
      keys?.findLast((each) => each?.value === name),
      this.outer,
    );
  }

  override scalarValue(): unknown {
    return this.parsed.value;
  }

  items(): Node[] {
    return this.kind === 'list' ? (this.parsed.children ?? []).map((item) => nodeOf(item, this.outer)) : [];
  }

  repeatedKey({ type, children = [] } = this.parsed): Node | undefined {
    const seen = new Set<unknown>();
    const keys = type === 'object' ? children.flatMap((property) => property.children?.[0] ?? []) : [];
    const repeated = keys.find(({ value }) => seen.size === seen.add(value).size);
    return repeated ? nodeOf(repeated, this.outer) : children.map((child) => this.repeatedKey(child)).find(Boolean);
  }

  protected readFields(): Map<string, Node> {
    const fields = new Map<string, Node>();
    if (this.kind !== 'map') return fields;
    for (const { children = [] } of this.parsed.children ?? []) {
      fields.set(String(children[0]?.value), nodeOf(children[1], this.outer));
    }
    return fields;
  }
}
