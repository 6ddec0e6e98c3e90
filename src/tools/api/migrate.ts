import { settingsOf, type Options } from '../config/settings.js';
import { unifiedDiff } from '../io/patch.js';
import { letSignalsIn } from '../io/pause.js';
import { writeAtomically } from '../io/write.js';
import { planAlias } from '../migrate/imports/alias.js';
import { compareMetrics } from '../migrate/imports/compare-metrics.js';
import { pathFrom } from '../migrate/imports/project-file.js';
import type { MigrateResult } from '../migrate/imports/result.js';
import { planSwap } from '../migrate/imports/swap.js';
import { openWorkspace } from '../migrate/imports/workspace.js';

export interface MigrateOptions extends Options {
  /** The files and folders to migrate. By default, the current folder. */
  readonly paths?: string | readonly string[];
  /** Edits no source. It installs the drop-in under the name `prom-client` instead, for dependencies too. */
  readonly alias?: boolean;
  /** Writes the files, all of them or none. Without it nothing is changed. */
  readonly write?: boolean;
}

const METRICS_CHANGE = 'The edits would change the metrics that the source code declares.';

/**
 * Moves a project from prom-client to the drop-in, as `prombridge migrate` does.
 * It prints nothing, reads no configuration file and never runs the project's code or a package manager.
 *
 * @example
 * const { files, notes } = await migrate({ paths: ['src'] });
 * for (const { patch } of files) console.log(patch);
 * for (const { file, line, message } of notes) console.log(`${file}:${line}: ${message}`);
 */
export async function migrate(options: MigrateOptions = {}): Promise<MigrateResult> {
  const settings = settingsOf(options);
  const paths = [options.paths ?? []].flat();
  settings.onProgress?.('Reading the project');
  const workspace = openWorkspace(paths.length > 0 ? paths : ['.'], settings.exclude);
  const plan = options.alias ? planAlias(workspace) : planSwap(workspace);
  const edited = plan.edited.filter(({ file, text }) => text !== file.source.text);

  settings.onProgress?.('Comparing the metrics');
  await letSignalsIn();
  const metrics = compareMetrics(workspace.root, edited, settings);
  const refused = plan.refused ?? (metrics.changes.length > 0 ? METRICS_CHANGE : undefined);

  await letSignalsIn();
  const written = options.write === true && edited.length > 0 && refused === undefined;
  if (written) writeAtomically(edited.map(({ file, text }) => ({ path: file.path, content: file.encode(text) })));
  return {
    version: 1,
    mode: options.alias ? 'alias' : 'swap',
    ok: refused === undefined && plan.notes.every(({ kind }) => kind !== 'cannot-move'),
    written,
    ...(refused !== undefined && { refused }),
    files: edited.map(({ file, text }) => {
      const path = pathFrom('.', file.path);
      return { path, patch: unifiedDiff(path, file.isNew ? undefined : file.source.text, text) };
    }),
    joined: plan.joined,
    notes: plan.notes,
    nextSteps: plan.nextSteps,
    metrics,
  };
}
