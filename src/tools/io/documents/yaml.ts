import { type Alias, isAlias, isCollection, isMap, isNode, isPair, isScalar, isSeq, parseAllDocuments } from 'yaml';
import type { Document, Node as Parsed, Scalar, YAMLError } from 'yaml';
import { type Position, quote, ReadError } from '../../../model/errors.js';
import { limitReason, type Limits } from '../../../model/limits.js';
import { joinFlowLines } from './flow-lines.js';
import { MISSING, Node } from './node.js';
import { QuotedText, type Style } from './quoted-text.js';
import type { SourceText } from './source-text.js';

interface Stream {
  readonly source: SourceText;
  readonly targets: ReadonlyMap<Alias, Parsed>;
}

const STYLES: Readonly<Record<Scalar.Type, Style>> = {
  PLAIN: 'plain',
  QUOTE_DOUBLE: 'double',
  QUOTE_SINGLE: 'single',
  BLOCK_LITERAL: 'block',
  BLOCK_FOLDED: 'block',
};

/**
 * Reads every document of a YAML stream, following aliases and merge keys. Scalars are text, unless the schema is
 * `core`, which also gives them values as numbers and booleans.
 */
export function readYaml(source: SourceText, limits: Limits, schema: 'failsafe' | 'core' = 'failsafe'): Node[] {
  // A lone carriage return ends a line in YAML, but not for the library.
  const text = source.text.replace(/\r(?!\n)/g, '\n');
  const parse = (yaml: string): { documents: Document.Parsed[]; error?: YAMLError } => {
    const documents = parseAllDocuments(yaml, { schema, prettyErrors: false });
    return {
      documents,
      error: ('errors' in documents ? documents.errors : documents.flatMap(({ errors }) => errors))[0],
    };
  };
  const strict = parse(text);
  const joined = strict.error ? joinFlowLines(text, strict.error.pos[0]) : text;
  const { documents, error } = joined === text ? strict : parse(joined);
  if (error && strict.error) {
    throw new ReadError(source.positionAt(strict.error.pos[0]), `not valid YAML: ${strict.error.message}`);
  }
  const roots = documents.map(({ contents }) => contents);
  const stream = { source, targets: resolveAliases(roots, source, limits) };
  return roots.map((root) => nodeOf(root, stream, false));
}

/** Counts aliases as if each were written out, since a few nested ones can stand for billions of values. */
function resolveAliases(roots: readonly unknown[], source: SourceText, limits: Limits): Map<Alias, Parsed> {
  const targets = new Map<Alias, Parsed>();
  const anchors = new Map<string, { node: Parsed; aliases: number }>();
  let aliases = 0;

  function follow(alias: Alias): void {
    const anchor = anchors.get(alias.source);
    const position = (): Position => source.positionAt(alias.range?.[0] ?? 0);
    if (!anchor)
      throw new ReadError(position(), `not valid YAML: no anchor ${quote(alias.source)} ends before this alias`);
    targets.set(alias, anchor.node);
    aliases += 1 + anchor.aliases;
    if (aliases <= limits.maxYamlAliases) return;
    const reason = limitReason('The number of YAML aliases, written out,', 'maxYamlAliases', limits);
    throw new ReadError(position(), reason, 'PROMBRIDGE_LIMIT');
  }

  function visit(node: unknown): void {
    const earlier = aliases;
    if (isAlias(node)) follow(node);
    else if (isPair(node)) [node.key, node.value].forEach(visit);
    else if (isCollection(node)) node.items.forEach(visit);
    if (isNode(node) && node.anchor !== undefined) anchors.set(node.anchor, { node, aliases: aliases - earlier });
  }

  roots.forEach(visit);
  return targets;
}

function nodeOf(written: unknown, stream: Stream, inFlow: boolean): Node {
  const parsed = isAlias(written) ? stream.targets.get(written) : written;
  if (!isNode(parsed)) return MISSING;
  const isNull = isScalar(parsed) && parsed.type === 'PLAIN' && /^(?:~|null|)$/i.test(parsed.source ?? '');
  return isNull ? MISSING : new YamlNode(parsed, stream, inFlow);
}

class YamlNode extends Node {
  readonly kind: Node['kind'];
  readonly text: string | undefined;

  constructor(
    private readonly parsed: Parsed,
    private readonly stream: Stream,
    private readonly inFlow: boolean,
  ) {
    super();
    this.kind = isMap(parsed) ? 'map' : isSeq(parsed) ? 'list' : 'scalar';
    this.text = isScalar(parsed) ? parsed.source : undefined;
  }

  position(): Position {
    return this.stream.source.positionAt(this.parsed.range?.[0] ?? 0);
  }

  source(): SourceText | undefined {
    if (!isScalar(this.parsed) || this.text === undefined) return undefined;
    const [start = 0, end = 0] = this.parsed.range ?? [];
    const style = STYLES[this.parsed.type ?? 'PLAIN'];
    return new QuotedText(
      this.text,
      this.stream.source,
      { start, end },
      style === 'plain' && this.inFlow ? 'flow' : style,
    );
  }

  key(name: string): Node {
    const pairs = isMap(this.parsed) ? this.parsed.items : [];
    return this.child(pairs.find((pair) => isScalar(pair.key) && pair.key.source === name)?.key);
  }

  override scalarValue(): unknown {
    return isScalar(this.parsed) ? this.parsed.value : undefined;
  }

  items(): Node[] {
    return isSeq(this.parsed) ? this.parsed.items.map((item) => this.child(item)) : [];
  }

  protected readFields(): Map<string, Node> {
    const fields = new Map<string, Node>();
    if (!isMap(this.parsed)) return fields;
    for (const { key, value } of this.parsed.items) {
      if (isScalar(key)) fields.set(key.source ?? '', this.child(value));
    }
    const merged = fields.get('<<');
    if (!merged) return fields;
    fields.delete('<<');
    for (const [key, value] of [merged, ...merged.items()].flatMap((map) => [...map.fields()])) {
      if (!fields.has(key)) fields.set(key, value);
    }
    return fields;
  }

  private child(written: unknown): Node {
    return nodeOf(written, this.stream, isCollection(this.parsed) && this.parsed.flow === true);
  }
}
