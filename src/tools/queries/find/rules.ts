import { quote, ReadError } from '../../../model/errors.js';
import type { Query, Variable } from '../query.js';
import { MISSING, type Node } from '../../io/documents/node.js';
import { Datasources } from './datasources.js';
import { queriesAt, type QueryContext } from './found.js';
import { templatesIn } from './templates.js';

type Variables = ReadonlyMap<string, Variable>;

/** Other resources have `rules` too, such as an Ingress or a Role, so one of them must look like ours. */
export function isRuleGroup(node: Node): boolean {
  return node.get('rules').items().some(isRule);
}

export function isRule(node: Node): boolean {
  if (node.has('expr')) return node.get('alert').or(node.get('record')).kind === 'scalar';
  return (node.has('query') && /^(?:alerting|recording)$/.test(node.get('type').text ?? '')) || isGrafanaRule(node);
}

function isGrafanaRule(node: Node): boolean {
  const steps = node.get('grafana_alert').or(node).get('data');
  return steps.items().some((step) => step.has('model'));
}

/** The queries of a group in a rule file, a PrometheusRule, Grafana's provisioning, or a server's list of rules. */
export function groupQueries(group: Node, variables: Variables): Query[] {
  const rules = group.get('rules');
  if (rules.kind !== 'list' && rules.kind !== 'missing')
    throw new ReadError(rules.position(), '"rules" must be a list');
  return rules.items().flatMap((rule) => ruleQueries(rule, variables, group));
}

export function ruleQueries(rule: Node, variables: Variables, group = MISSING): Query[] {
  if (rule.kind === 'missing') return [];
  if (isGrafanaRule(rule)) return grafanaRuleQueries(rule, variables);
  const owner = rule.get('record').or(rule.get('alert')).or(rule.get('name')).text;
  if (owner === undefined) throw new ReadError(rule.position(), 'a rule needs "alert" or "record" to name it');
  const records = rule.has('record') || rule.get('type').text === 'recording';
  const context = (records ? recordContext : alertContext)(owner, [group, rule], variables);
  const queries = queriesAt(rule.get('expr').or(rule.get('query')), context);
  if (queries.length === 0) throw new ReadError(rule.position(), `the rule ${quote(owner)} has no "expr"`);
  return queries;
}

/** The annotations of a rule or a group that run a query of their own, each with the alert's name. */
export function queryingAnnotations(node: Node): [owner: string, field: Node][] {
  return [node, ...node.get('rules').items()].flatMap((rule) => {
    const fields = [...rule.get('annotations').fields().values()].filter(({ text = '' }) => /\bquery\b/.test(text));
    return fields.map((field): [string, Node] => [rule.get('alert').text ?? '', field]);
  });
}

function grafanaRuleQueries(rule: Node, variables: Variables): Query[] {
  const body = rule.get('grafana_alert').or(rule);
  const { text: metric } = body.get('record', 'metric');
  const context = (metric === undefined ? alertContext : recordContext)(
    metric ?? body.get('title').text ?? '',
    [rule],
    variables,
  );
  const datasources = new Datasources();
  return body
    .get('data')
    .items()
    .flatMap((step) => {
      if (datasources.language(step.get('model', 'datasource'), step.get('datasourceUid')) === 'other') return [];
      return queriesAt(step.get('model', 'expr'), context);
    });
}

function recordContext(owner: string, holders: readonly Node[], variables: Variables): QueryContext {
  const labels = holders.flatMap((holder) => [...holder.get('labels').fields()]);
  return { kind: 'record', owner, variables, ruleLabels: new Map(labels.map(([name, { text = '' }]) => [name, text])) };
}

function alertContext(owner: string, holders: readonly Node[], variables: Variables): QueryContext {
  const fields: Node[] = [];
  for (const holder of holders) {
    for (const key of ['labels', 'annotations'])
      if (holder.has(key))
        holder
          .get(key)
          .fields()
          .forEach((field) => fields.push(field));
  }
  return { ...recordContext(owner, holders, variables), kind: 'alert', templates: templatesIn('alert', fields) };
}
