import { parser } from '@prometheus-io/lezer-promql';
import { countUpTo } from '../../io/documents/source-text.js';

/** A node of the grammar's tree. Its ends are indexes into `Parse.offsets`. */
export interface GrammarNode {
  readonly name: string;
  readonly from: number;
  readonly to: number;
  readonly parts: readonly GrammarNode[];
}

export interface Parse {
  readonly root: GrammarNode;
  readonly offsets: readonly number[];
}

interface Shape {
  readonly root: GrammarNode;
  /** Each end of a node: where it lies in the shape, and how many shortened tokens come before it. */
  readonly ends: readonly (readonly [offset: number, shortened: number])[];
}

type SyntaxNode = ReturnType<typeof parser.parse>['topNode'];

const strictParser = parser.configure({ strict: true });

/**
 * Comments, then what the grammar treats alike however it is spelled: strings, names that no keyword is, numbers.
 * `constructor` is among the names because the grammar would find it in its table of keywords.
 */
const INTERCHANGEABLE =
  /#.*|("(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'|`[^`]*`)|\b(?!(?:group|fill)_(?:left|right)\b|count_values\b|limit_ratio\b)((?:[a-z][a-z\d]*)?_\w*|constructor)\b(?!\s*\()|(?<![\w.])(\d+(?:\.\d*)?)(?![\w.])/gi;
const MOST_SHAPES = 10_000;
const shapes = new Map<string, Shape>();

/**
 * Parses with Prometheus's own grammar, or gives the offset at which that fails. Most queries differ from another
 * only in names, strings and numbers, so each shape is parsed once, which makes thousands of queries cheap.
 */
export function parsePromQL(text: string): Parse | number {
  const places: number[] = [];
  const shifts = [0];
  let shift = 0;
  const key = text.replace(INTERCHANGEABLE, (token, string?: string, name?: string, number?: string, offset = 0) => {
    const short = string ? '""' : name ? 'x_' : number ? '1' : token;
    shift += token.length - short.length;
    places.push(Number(offset) + token.length - shift);
    shifts.push(shift);
    return short;
  });
  const shape = shapes.get(key) ?? shapeOf(key, places);
  if (typeof shape === 'number') return shape + (shifts[countUpTo(places, shape)] ?? 0);
  if (shapes.size >= MOST_SHAPES) shapes.clear();
  shapes.set(key, shape);
  return { root: shape.root, offsets: shape.ends.map(([offset, shortened]) => offset + (shifts[shortened] ?? 0)) };
}

function shapeOf(text: string, places: readonly number[]): Shape | number {
  const ends: [number, number][] = [];
  const endAt = (offset: number): number => ends.push([offset, countUpTo(places, offset)]) - 1;
  const copy = (node: SyntaxNode): GrammarNode => {
    const parts: GrammarNode[] = [];
    for (let part = node.firstChild; part; part = part.nextSibling) {
      if (part.name !== 'LineComment') parts.push(copy(part));
    }
    return { name: node.name, from: endAt(node.from), to: endAt(node.to), parts };
  };
  try {
    // The grammar has dropped holt_winters, which Prometheus 2 still has. The replacement has the same length.
    return { root: copy(strictParser.parse(text.replace(/\bholt_winters(?=\s*\()/g, 'day_of_month')).topNode), ends };
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
    return Number(/\d+$/.exec(error.message)?.[0] ?? 0);
  }
}
