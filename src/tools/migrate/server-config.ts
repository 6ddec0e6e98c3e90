import { stringify } from 'yaml';
import { isLegacyMetricName } from '../../model/names.js';
import { escapeRegex } from '../io/regex.js';
import type { Plan, PlannedCounter } from './plan.js';

/** The counters whose old name the server would have to keep. For one that is served under both names, it would store duplicates. */
function keptCounters({ counters }: Plan): PlannedCounter[] {
  return counters.filter(({ status, dual }) => !dual && (status === 'read' || status === 'unchecked'));
}

/**
 * YAML for a scrape configuration that stores the counters under their old names only.
 *
 * @example
 * console.log(relabelConfig(await plan('metrics.prom', { rules: 'rules' })));
 */
export function relabelConfig(plan: Plan): string {
  const rules = keptCounters(plan).map(({ metric, to }) => ({
    source_labels: ['__name__'],
    regex: escapeRegex(to),
    target_label: '__name__',
    replacement: metric.replaceAll('$', '$$$$'),
  }));
  const advice = "# Add to the service's scrape configuration before it switches to standard naming.\n";
  return advice + stringify({ metric_relabel_configs: rules }, { lineWidth: 0 });
}

/**
 * A rule file that stores the counters under their old names as well.
 *
 * @example
 * writeFileSync('old-names.yml', recordingRules(await plan('metrics.prom', { rules: 'rules' })));
 */
export function recordingRules(plan: Plan): string {
  const rules = keptCounters(plan).map(({ metric, to }) => ({
    record: metric,
    expr: isLegacyMetricName(to) ? to : `{${JSON.stringify(to)}}`,
  }));
  const advice =
    '# Load before the service switches to standard naming, and not while it serves both names.\n' +
    '# If other jobs serve these names too, add a matcher for this job to each expression.\n';
  return (
    advice + stringify({ groups: rules.length > 0 ? [{ name: 'prombridge-old-names', rules }] : [] }, { lineWidth: 0 })
  );
}
