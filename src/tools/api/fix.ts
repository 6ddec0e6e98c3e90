import { diffExpositions } from '../diff/diff-expositions.js';
import type { Exposition } from '../diff/exposition.js';
import type { FixResult, RewriteOptions } from '../migrate/fix/fix-queries.js';
import { PrombridgeError } from '../../model/errors.js';
import { loadPair } from './diff.js';
import { encodeFile } from '../io/decode.js';
import { writeAtomically } from '../io/write.js';
import { letSignalsIn } from '../io/pause.js';
import { settingsOf, type Options } from '../config/settings.js';
import { fixQueries } from '../migrate/fix/fix-queries.js';
import { unifiedDiff } from '../io/patch.js';
import { faultText } from '../sources/scrape-findings.js';
import { findReaders } from './queries.js';
import { readQueryFiles } from './query-files.js';
import { judgeReferences } from '../impact/references/judge-references.js';
import { located } from '../migrate/located.js';

export interface FixOptions extends Options, Pick<RewriteOptions, 'bothNames'> {
  /** Also moves queries from the old names that the new source still serves under dual naming. */
  readonly fromDual?: boolean;
  /** Writes the files, all of them or none. Without it nothing is changed. */
  readonly write?: boolean;
}

/**
 * Rewrites the queries that sure or declared renames break, as `prombridge fix` does. `leftAlone` lists every other use
 * of an old name.
 *
 * @example
 * const { leftAlone } = await fix('old.prom', 'new.prom', { rules: 'deploy', write: true });
 */
export async function fix(before: string, after: string, options: FixOptions = {}): Promise<FixResult> {
  const settings = settingsOf(options);
  if (settings.dashboards.length + settings.rules.length === 0) {
    throw new PrombridgeError('PROMBRIDGE_USAGE', 'there is nothing to fix: give --dashboards or --rules.');
  }
  const given = await readQueryFiles(settings, [before, after]);
  const [old, next] = await loadPair(before, after, settings);
  if (next.faults?.[0]) {
    const reason = `Prometheus cannot scrape ${next.name}, so queries cannot be rewritten for it: ${faultText(next.faults[0])}`;
    throw new PrombridgeError('PROMBRIDGE_UNREADABLE', reason);
  }

  settings.onProgress?.('Rewriting');
  const comparison = { prometheus: settings.prometheus, renames: settings.renames };
  let diff = diffExpositions(old, next, comparison);
  const aliases = diff.changes.filter(({ id }) => id === 'metric-aliased');
  if (options.fromDual) {
    const renames = [...(settings.renames ?? []), ...aliases.map(({ metric, to = metric }) => ({ metric, to }))];
    diff = diffExpositions(old, without(next, new Set(aliases.map(({ metric }) => metric))), {
      ...comparison,
      renames,
    });
  } else if (aliases[0]) {
    settings.onWarning?.(
      `${next.name} still serves ${aliases[0].metric} beside its new name. --from-dual moves such queries too.`,
    );
  }
  const { files, queries, findOptions } = findReaders(given, settings, [old, next]);
  const fixes = fixQueries(files, queries, diff, { ...settings, ...findOptions, bothNames: options.bothNames });
  // Outside PromQL a name may have a spelling or a purpose that we do not know, so a person decides.
  const references = judgeReferences(files, diff, settings).map(({ query, message }) => ({
    ...located(query),
    reason: message,
  }));

  const texts = new Map(fixes.files.map(({ path, text }) => [path, text]));
  const changed = [...new Set([...given.values()].flat())]
    .flatMap(({ content }) => content ?? [])
    .filter(({ path }) => texts.has(path))
    .map((file) => ({ ...file, fixed: texts.get(file.path) ?? file.text }));
  const patches = changed.map(({ path, text, fixed }) => ({
    path,
    patch: unifiedDiff(path, text, fixed),
  }));
  await letSignalsIn();
  const written = options.write === true && changed.length > 0;
  if (written)
    writeAtomically(changed.map(({ path, fixed, packaging }) => ({ path, content: encodeFile(fixed, packaging) })));
  return {
    version: 1,
    written,
    files: patches,
    rewritten: fixes.rewritten,
    leftAlone: [...fixes.leftAlone, ...references],
  };
}

function without(exposition: Exposition, names: ReadonlySet<string>): Exposition {
  return { ...exposition, families: exposition.families.filter(({ name }) => !names.has(name)) };
}
