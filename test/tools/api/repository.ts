import { readFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { diff, fix, plan } from '../../../src/diff.js';
import { folderWith } from '../../cli/run-cli.js';

type Files = Record<string, string | Uint8Array>;

export const exposition = (counter: string, label = 'dock_name') => `# HELP ${counter} Parcels sent.
# TYPE ${counter} counter
${counter}{${label}="north"} 3
${counter}{${label}="south"} 4
# HELP depot_open Whether the depot is open.
# TYPE depot_open gauge
depot_open 1
`;

export const OLD = exposition('depot_sent');
export const RENAMED = exposition('depot_sent_total');
export const RELABELLED = exposition('depot_sent', 'dock');
const UNHARMED_RULES = 'groups:\n- name: g\n  rules:\n  - alert: Closed\n    expr: depot_open == 0\n';

/** A folder with these files and one rule that no change harms, with the commands that run on all of it. */
export function repository(files: Files, next = RENAMED, old = OLD) {
  const root = folderWith({ 'old.prom': old, 'new.prom': next, 'ok.yml': UNHARMED_RULES, ...files });
  const at = (path: string) => join(root, path);
  const sources = [at('old.prom'), at('new.prom')] as const;
  const report = (options = {}) => diff(...sources, { rules: root, ...options });
  return {
    root,
    at,
    report,
    read: (path: string) => readFileSync(at(path), 'utf8'),
    fix: (options = {}) => fix(...sources, { rules: root, write: true, ...options }),
    plan: async () => (await plan(sources[0], { rules: root })).counters[0],
    /** `kind file:line` for all that fails the run. */
    async failures(options = {}) {
      const { queries } = await report(options);
      return queries
        .filter(({ fails }) => fails)
        .map(({ kind, file, line }) => `${kind} ${relative(root, file)}:${line}`);
    },
  };
}
