import type { Plan } from '../migrate/plan.js';
import { settingsOf, type Options } from '../config/settings.js';
import { loadSource } from '../sources/load.js';
import { loadQueries } from './queries.js';
import { planMigration } from '../migrate/plan.js';

/** What standard naming would do to a source and to the queries that read it, as `prombridge plan` shows. */
export async function plan(source: string, options: Options = {}): Promise<Plan> {
  const settings = settingsOf(options);
  const hasQueries = settings.dashboards.length + settings.rules.length > 0;
  const queries = hasQueries ? (await loadQueries(settings)).queries : [];
  const page = await loadSource(source, settings);
  const untyped = page.families.filter(({ type, name }) => type === 'unknown' && !name.endsWith('_total'));
  if (untyped[0]) {
    const which =
      untyped.length > 1 ? `${untyped[0].name} and ${untyped.length - 1} more are` : `${untyped[0].name} is`;
    const advice = page.format === 'openmetrics' ? ' Use the module, or --request-format text.' : '';
    settings.onWarning?.(`${which} untyped in ${page.name}, and so not planned for as a counter.${advice}`);
  }
  return planMigration(page, queries, settings);
}
