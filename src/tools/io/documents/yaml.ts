import { type Alias, isAlias, isCollection, isMap, isNode, isPair, isScalar, isSeq, parseAllDocuments } from 'yaml';
import type { Node as Parsed, Scalar } from 'yaml';
import { type Position, quote, ReadError } from '../../../model/errors.js';
import { limitReason, type Limits } from '../../../model/limits.js';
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

/** Reads every document of a YAML stream, following aliases and merge keys. */
export function readYaml(source: SourceText, limits: Limits): Node[] {
  // A lone carriage return ends a line in YAML, but not for the library.
  const documents = parseAllDocuments(source.text.replace(/\r(?!\n)/g, '\n'), {
    schema: 'failsafe',
    prettyErrors: false,
  });
  const [error] = 'errors' in documents ? documents.errors : documents.flatMap(({ errors }) => errors);
  if (error) throw new ReadError(source.positionAt(error.pos[0]), `not valid YAML: ${error.message}`);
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
