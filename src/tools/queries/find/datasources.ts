import type { Node } from '../../io/documents/node.js';
import { variablesIn } from '../promql/variables.js';

/** `unsure` is for a datasource that the file does not describe, or a plugin that we do not know. */
export type QueryLanguage = 'promql' | 'other' | 'unsure';

const PROMETHEUS = /prom|thanos|mimir|cortex|victoria.?metrics(?!.logs)/i;
const EXPRESSION = /^(?:__expr__|-100)$/;
const MIXED = /^(?:-- Mixed --|mixed)$/i;
const OTHER_NAMES = /loki|^(?:__expr__|-100|grafana|-- (?:grafana|dashboard) --)$/i;
const OTHER_PLUGINS =
  /loki|logs|elastic|opensearch|tempo|jaeger|zipkin|pyroscope|influx|graphite|opentsdb|sql|postgres|clickhouse|cloudwatch|azure|stackdriver|testdata|^(?:__expr__|grafana|dashboard)$/i;

/**
 * The datasources of one dashboard. Loki's queries are also in `expr`, and some of them parse as PromQL, so only the
 * datasource tells the language. A reference to a datasource is a name, a uid, or a map with `uid` and `type`.
 */
export class Datasources {
  private readonly pluginByVariable = new Map<string, string>();

  declare(variable: string | undefined, plugin: string | undefined): void {
    if (variable !== undefined && plugin !== undefined) this.pluginByVariable.set(variable, plugin);
  }

  /** Uses the first of the references that is present. */
  language(...references: Node[]): QueryLanguage {
    const reference = references.find(({ kind }) => kind !== 'missing');
    if (!reference) return 'unsure';
    const name = nameOf(reference);
    const plugin = this.pluginByVariable.get(variablesIn(name)[0] ?? '') ?? reference.get('type').text;
    if (plugin !== undefined && plugin !== 'datasource') return languageOf(plugin);
    // A name is only a hint: "Prometheus (logs cluster)" or "azure-prod" may well be a Prometheus.
    if (PROMETHEUS.test(name)) return 'promql';
    return OTHER_NAMES.test(name) ? 'other' : 'unsure';
  }

  /**
   * Grafana runs a target on its panel's datasource, unless that is Mixed or the target is an expression. When the
   * panel's reference does not tell the language, the target's own reference is the best sign of it.
   */
  ofTarget(target: Node, panel: Node): Node {
    const isExpression = [nameOf(target), target.get('type').text ?? ''].some((text) => EXPRESSION.test(text));
    return isExpression || MIXED.test(nameOf(panel)) || this.language(panel) === 'unsure' ? target.or(panel) : panel;
  }
}

export function languageOf(plugin: string): QueryLanguage {
  if (PROMETHEUS.test(plugin)) return 'promql';
  return OTHER_PLUGINS.test(plugin) ? 'other' : 'unsure';
}

/** Only two different uids prove that two references differ. A name or a variable may stand for any uid. */
export function mayBeSameDatasource(one: Node, other: Node): boolean {
  const names = [nameOf(one), nameOf(other)];
  const isUnknown = one.kind !== other.kind || names.some((name) => name === '' || variablesIn(name).length > 0);
  return isUnknown || names[0] === names[1];
}

function nameOf(reference: Node): string {
  return reference.text ?? reference.get('uid').or(reference.get('name')).text ?? '';
}
