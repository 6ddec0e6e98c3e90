import type * as t from '@babel/types';
import { iteratingCall } from '../evaluate/control-flow.js';
import { METRIC_WORD } from '../evaluate/uses.js';
import type { Project } from '../files/project.js';
import { bindingOf } from '../syntax/bindings.js';
import {
  calleeName,
  dottedName,
  hasKeys,
  isCall,
  isClass,
  isMember,
  lastName,
  parentOf,
  staticKey,
  walkNodes,
  withoutCasts,
  type CallNode,
} from '../syntax/nodes.js';

const LIBRARY = /prom-client|prombridge|prometheus-io\/client|nestjs-prometheus/;
/** A file that has none of these declares nothing, and is parsed only if something leads to it. */
const SIGNS = [
  LIBRARY,
  /setDefaultLabels|collectDefaultMetrics|registerMetric|labelNames/,
  /\b(?:new|extends) [\w.]*(?:Counter|Gauge|Histogram|Summary)\b/,
  /(?:[Cc]ounter|[Gg]auge|[Hh]istogram|[Ss]ummary)(?:<[^>]*>)?\(\s*['"`{]/,
  /['"][@\w/-]*prom(?:etheus|ster|\b)[\w/-]*['"]/,
];
const HELP_KEY = /\bhelp['"]?\s*[:,}]/;

/** The syntax that may matter for metrics. Only its value tells whether it does. */
export interface Sites {
  /** Calls that may declare a metric, and classes that may extend one. */
  readonly declarations: (CallNode | t.Class)[];
  /** Calls that may set up a registry. */
  readonly setups: CallNode[];
  /** Object literals that look like the options of a metric. */
  readonly definitions: t.ObjectExpression[];
  /** The names of imported packages. */
  readonly imports: t.StringLiteral[];
}

export function findSites(project: Project): Sites {
  const sites: Sites = { declarations: [], setups: [], definitions: [], imports: [] };
  const mayDeclare = (text: string): boolean =>
    SIGNS.some((sign) => sign.test(text)) || (HELP_KEY.test(text) && METRIC_WORD.test(text));
  for (const file of project.filesWhere(mayDeclare)) {
    const program = project.programOf(file);
    if (!program) continue;
    const hasClasses = project.mentions(
      file,
      'prom-client',
      'prometheus-io',
      'Counter',
      'Gauge',
      'Histogram',
      'labelNames',
    );
    walkNodes(program, (node) => {
      if (isClass(node) && node.superClass) sites.declarations.push(node);
      if (node.type === 'ObjectExpression' && isDefinition(node)) sites.definitions.push(node);
      if (node.type === 'ImportDeclaration' && node.importKind !== 'type') sites.imports.push(node.source);
      if (!isCall(node)) return;
      const [first] = node.arguments;
      if (calleeName(node) === 'require' && first?.type === 'StringLiteral') sites.imports.push(first);
      if (SETUP.test(calleeName(node))) sites.setups.push(node);
      if (mayBeDeclaration(node, hasClasses)) sites.declarations.push(node);
    });
  }
  return sites;
}

const SETUP = /^(?:setDefaultLabels|setContentType|registerMetric|register(?:Async)?|Registry)$/;
/** `counter`, `createCounter`, `makeGaugeProvider`, `getOrCreateMetric`, but not `incrementCounter`. */
export const MAKER =
  /^_?(?:(?:create|make|new|register|add|get|define|build|declare|ensure|init)\w*)?(?:counter|gauge|histogram|summary|metric)(?:Provider|Metric)?$/i;

function mayBeDeclaration(call: CallNode, hasClasses: boolean): boolean {
  const name = calleeName(call);
  const callee = withoutCasts(call.callee);
  const declaration = callee.type === 'Identifier' ? parentOf(bindingOf(callee)?.id) : undefined;
  const source = parentOf(declaration);
  if (source?.type === 'ImportDeclaration' && LIBRARY.test(source.source.value)) return true;
  if (/DefaultMetrics/i.test(name) || makerCallback(call)) return true;
  if (call.arguments.length === 0 || callee.type === 'Super') return false;
  if (call.arguments.some((each) => hasKeys(each, 'help'))) return true;
  if (call.type !== 'NewExpression')
    return (
      MAKER.test(name) || (isMember(callee) && /^(?:info|stateSet)$/.test(name) && hasKeys(call.arguments[0], 'name'))
    );
  // The class may be in a variable or in a table.
  const isVariable = isMember(callee)
    ? !/^[A-Z]/.test(name) || /class|ctor|type/i.test(name)
    : callee.type !== 'Identifier' || (declaration !== undefined && !isClass(declaration));
  return METRIC_WORD.test(name) || (hasClasses && isVariable);
}

/** The function in `rows.map(makeCounterProvider)`. */
export function makerCallback({ arguments: [first] }: CallNode): t.Node | undefined {
  return first && iteratingCall(first) && MAKER.test(lastName(first)) ? first : undefined;
}

function isDefinition(object: t.ObjectExpression): boolean {
  // In a schema that describes such options, each is an object or a call.
  const help = object.properties.find((each) => staticKey(each) === 'help');
  if (help?.type !== 'ObjectProperty' || /^(?:Object|Call)/.test(help.value.type)) return false;
  const parent = parentOf(object);
  const call = isCall(parent) && calleeName(parent) !== 'push' ? parent : undefined;
  const typeNames = object.properties.map((each) =>
    each.type === 'ObjectProperty' && staticKey(each) === 'type' ? dottedName(each.value) : '',
  );
  const names = [call ? dottedName(call) : '', ...typeNames];
  return (
    names.some((name) => METRIC_WORD.test(name)) ||
    ['labelNames', 'buckets', 'percentiles'].some((key) => hasKeys(object, key)) ||
    (call !== undefined && hasKeys(object, 'name', 'labels'))
  );
}
