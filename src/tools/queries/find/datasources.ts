import { VARIABLE, variableName } from '../promql/variables.js';
import type { Node } from '../../io/documents/node.js';

/** `unsure` is a datasource that the file does not describe, or a plugin that we do not know. */
export type QueryLanguage = 'promql' | 'other' | 'unsure';

const PROMETHEUS = /prom|thanos|mimir|cortex|victoria.?metrics/i;
const OTHER_NAMES = /loki|^(?:__expr__|-100|grafana|-- (?:grafana|dashboard) --)$/i;
const OTHER_PLUGINS =
  /loki|logs|elastic|opensearch|tempo|jaeger|zipkin|pyroscope|influx|graphite|opentsdb|sql|postgres|clickhouse|cloudwatch|azure|stackdriver|testdata|^(?:__expr__|grafana|dashboard)$/i;

/** Loki's queries also sit in `expr`, and some parse as PromQL, so only the datasource can tell them apart. */
export class Datasources {
  /** Plugin by variable name. */
  private readonly plugins = new Map<string, string>();

  declare(variable: string | undefined, plugin: string | undefined): void {
    if (variable !== undefined && plugin !== undefined) this.plugins.set(variable, plugin);
  }

  /** Goes by the first reference that is there: a name, a uid, a plugin's id, or a map that holds them. */
  language(...references: Node[]): QueryLanguage {
    const reference = references.find(({ kind }) => kind !== 'missing');
    if (!reference) return 'unsure';
    const name = reference.text ?? reference.get('uid').or(reference.get('name')).text ?? '';
    const [variable] = name.matchAll(VARIABLE);
    const plugin = (variable && this.plugins.get(variableName(variable))) ?? reference.get('type').text;
    if (plugin !== undefined && plugin !== 'datasource') return languageOf(plugin);
    // A name is only a hint, and "Prometheus (logs cluster)" or "azure-prod" may well be a Prometheus.
    if (PROMETHEUS.test(name)) return 'promql';
    return OTHER_NAMES.test(name) ? 'other' : 'unsure';
  }
}

export function languageOf(plugin: string): QueryLanguage {
  if (PROMETHEUS.test(plugin)) return 'promql';
  return OTHER_PLUGINS.test(plugin) ? 'other' : 'unsure';
}
