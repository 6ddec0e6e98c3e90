import type { Plan } from '../migrate/plan.js';
import { settingsOf, type Options } from '../config/settings.js';
import { loadSource } from '../sources/load.js';
import { findReaders } from './queries.js';
import { readQueryFiles } from './query-files.js';
import { planMigration } from '../migrate/plan.js';

/**
 * Shows what standard naming would do to a source and to all that reads it, as `prombridge plan` does.
 *
 * @example
 * const { counters } = await plan('./metrics.js#register', { rules: '.' });
 * const movable = counters.filter(({ status }) => status === 'free');
 */
export async function plan(source: string, options: Options = {}): Promise<Plan> {
  const settings = settingsOf(options);
  const given = await readQueryFiles(settings, [source]);
  const exposition = await loadSource(source, settings);
  const untyped = exposition.families.filter(({ type, name }) => type === 'unknown' && !name.endsWith('_total'));
  if (untyped[0]) {
    const which =
      untyped.length > 1 ? `${untyped[0].name} and ${untyped.length - 1} more are` : `${untyped[0].name} is`;
    const advice = exposition.format === 'openmetrics' ? ' Use the module, or --request-format text.' : '';
    settings.onWarning?.(
      `${which} untyped in ${exposition.name}, so the plan does not treat it as a counter.${advice}`,
    );
  }
  const { files, filesRead } = findReaders(given, settings, [exposition]);
  for (const { file, reason } of filesRead?.unreadable ?? []) settings.onWarning?.(`${file}: ${reason}`);
  return planMigration(exposition, files, settings);
}
