import { relative } from 'node:path';
import type * as t from '@babel/types';
import type { Position } from '../../../model/errors.js';
import type { MetricFamily } from '../../../model/family.js';
import { groupBy } from '../../../model/grouping.js';
import { compareText } from '../../../model/names.js';
import type { UnresolvedDeclaration } from '../../diff/exposition.js';
import { withSlashes } from '../../io/globs.js';
import type { CodeExposition, DeclarationTraits } from './code-exposition.js';
import { CodeEvaluator } from './evaluate/evaluator.js';
import type { FileTree } from './files/file-tree.js';
import { Project } from './files/project.js';
import { mergeBounds, withLabelNames, type PlacedMetric } from './metrics/declared.js';
import { findMetrics } from './metrics/find-metrics.js';
import type { CodeOptions } from './options.js';
import { fileOf } from './syntax/nodes.js';

/** The metrics that the JavaScript and TypeScript of a folder declare. No code is run, and finding none is no error. */
export function readCode(tree: FileTree, options: CodeOptions = {}): CodeExposition {
  const project = new Project(tree);
  const found = findMetrics(new CodeEvaluator(project, options.env ?? {}));
  const all = found.metrics
    .map((metric) => configured(metric, options))
    .sort((a, b) => byPosition(positionOf(a.place), positionOf(b.place)));
  const metrics = all.filter(({ isUnregistered }) => !isUnregistered);
  const named = [...groupBy(metrics, ({ name }) => (name.includes('*') ? [] : [name])).values()].map(merged);
  const resolved = named.filter(({ type }) => type !== undefined).sort((a, b) => compareText(a.name, b.name));

  const unresolved = new Map<string, [UnresolvedDeclaration, DeclarationTraits]>();
  const list = (position: Position, name: string, reason: string, traits: DeclarationTraits): void => {
    unresolved.set([position.file, position.line, position.column, name].join(), [
      { ...position, name, reason },
      traits,
    ]);
  };
  for (const metric of [...metrics.filter(({ name }) => name.includes('*')), ...named]) {
    const unknown = whatIsUnknown(metric);
    // One entry stands for all the default metrics of a prefix.
    const name = metric.isDefault
      ? metric.name.replace(/(process|nodejs)_(?!.*(?:process|nodejs)_).*/, '$1_*')
      : metric.name;
    if (unknown)
      list(positionOf(metric.place), name, name === '*' ? `${unknown}.` : `${name}: ${unknown}.`, traitsOf(metric));
  }
  for (const metric of all.filter(({ isUnregistered }) => isUnregistered)) {
    const reason = `${metric.name} is left out, because no code was found that adds it to a registry.`;
    list(positionOf(metric.place), metric.name, reason, { ...traitsOf(metric), isUnregistered: true });
  }
  for (const call of options.labels ? [] : found.unknownLabels) {
    list(positionOf(call), '', 'the names of these default labels are not known. List them under "code.labels".', {
      files: [],
    });
  }
  for (const [file, { reason, ...position }] of project.failures) {
    list({ file: shown(file), ...position }, '*', `${reason}.`, { files: [shown(file)], isWholeFile: true });
  }
  const entries = [...unresolved.values()].sort(([a], [b]) => byPosition(a, b));
  return {
    families: resolved.map(familyOf),
    valueless: true,
    declarations: new Map(resolved.map(({ name, place }) => [name, positionOf(place)])),
    unresolved: entries.map(([entry]) => entry),
    traits: new Map<string | UnresolvedDeclaration, DeclarationTraits>([
      ...entries,
      ...resolved.map((metric) => [metric.name, traitsOf(metric)] as const),
    ]),
  };
}

function configured(metric: PlacedMetric, { prefix, labels = [] }: CodeOptions): PlacedMetric {
  const name = metric.name.replace(/\*+/g, '*');
  const labelled = withLabelNames({ ...metric, name }, labels);
  if (prefix === undefined || name === '*') return labelled;
  // The code may write the underscore that the prefix ends with.
  if (name.startsWith('*'))
    return { ...labelled, name: prefix + name.slice(prefix.endsWith('_') && name.startsWith('*_') ? 2 : 1) };
  return metric.isDefault || name.startsWith(prefix) ? labelled : { ...labelled, name: prefix + name };
}

/** One name may be declared in several places, as by two processes of one service. */
function merged(metrics: readonly PlacedMetric[]): PlacedMetric {
  const [first] = metrics as [PlacedMetric];
  const union = <T>(lists: (readonly T[] | undefined)[]): T[] | undefined =>
    lists.every((each) => each !== undefined) ? [...new Set(lists.flat())] : undefined;
  const bounds = union(metrics.map((each) => each.bounds));
  return {
    ...first,
    type: metrics.every(({ type }) => type === first.type) ? first.type : undefined,
    labelNames: union(metrics.map((each) => each.labelNames)),
    bounds: bounds && mergeBounds(bounds),
    route: metrics.flatMap(({ route }) => route),
  };
}

function whatIsUnknown(metric: PlacedMetric): string | undefined {
  if (metric.reason && metric.name.includes('*')) return metric.reason;
  const part = unknownPart(metric);
  return part && `the code alone does not tell the ${part} of this metric`;
}

function unknownPart({ name, type, labelNames, bounds }: PlacedMetric): string | undefined {
  if (name.includes('*')) return name === '*' ? 'name' : 'whole name';
  if (!type) return 'type';
  if (!labelNames) return 'labels';
  if (bounds) return undefined;
  return type === 'histogram' ? 'buckets' : type === 'summary' ? 'percentiles' : undefined;
}

function familyOf({ type = 'unknown', name, help = '', unit, labelNames, bounds }: PlacedMetric): MetricFamily {
  return {
    type,
    name,
    help,
    ...(unit && { unit }),
    ...(labelNames && { declared: { labelNames, ...(bounds && { bounds }) } }),
    points: [],
  };
}

function traitsOf({ type, help, isDefault, place, route }: PlacedMetric): DeclarationTraits {
  return { type, help, isDefault, files: [...new Set([place, ...route].map(fileOf))].map(shown) };
}

function positionOf(node: t.Node): Position {
  return { file: shown(fileOf(node)), line: node.loc?.start.line ?? 1, column: (node.loc?.start.column ?? 0) + 1 };
}

function shown(file: string): string {
  return withSlashes(relative('', file));
}

function byPosition(a: Position, b: Position): number {
  return compareText(a.file, b.file) || a.line - b.line || a.column - b.column;
}
