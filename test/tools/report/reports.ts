import { join } from 'node:path';
import { diff, type Options, type Report } from '../../../src/diff.js';
import { folderWith } from '../../cli/run-cli.js';
import { dashboardWith, PROJECT } from '../../cli/samples.js';

/** The report for the sample project with some files replaced. Its paths are relative to the project. */
export async function reportFor(
  files: Record<string, string> = {},
  options: (at: (path: string) => string) => Options = withQueries,
) {
  const folder = folderWith({ ...PROJECT, ...files });
  const at = (path: string) => join(folder, path);
  const report = await diff(at('old.prom'), at('new.prom'), options(at));
  return JSON.parse(JSON.stringify(report).replaceAll(`${folder}/`, '')) as Report;
}

export function withQueries(at: (path: string) => string) {
  return { dashboards: [at('work.json')], rules: [at('work.yml')] };
}

/** Text that means something in HTML, Markdown, XML, a workflow command or a terminal. */
export const MARKUP =
  '</template></pre></script><img src=x onerror="window.ran=1">]]> &amp; *a* [b](http://c.invalid) `d` @e | 100%, ::f \u001b[31m\u009b\u202e\u0007\n::error::g\n# h ##[i]';

/** A report with that text in a title, a query, a help text, a label value and an acceptance. */
export function reportWithMarkup() {
  const value = MARKUP.replace(/["\\]/g, '\\$&').replaceAll('\n', '\\n');
  const files = {
    'old.prom': `# HELP jobs Jobs.\n# TYPE jobs counter\njobs{queue="a"} 1\n# HELP depth Old.\ndepth{queue="a"} 1\n`,
    'new.prom': `# HELP jobs_total Jobs.\n# TYPE jobs_total counter\njobs_total{queue="a"} 1\n# HELP depth ${MARKUP.replaceAll('\n', '\\n')}\ndepth{lane="a"} 1\ndepth{lane="${value}"} 1\n`,
    'work.json': dashboardWith(
      [MARKUP, `jobs{queue!=${JSON.stringify(MARKUP)}}`],
      [MARKUP, '::error::not PromQL ('],
      ['Depth', 'depth'],
    ),
  };
  return reportFor(files, (at) => ({
    ...withQueries(at),
    accepted: [{ id: 'metric-removed', subject: MARKUP, reason: MARKUP }],
  }));
}

/** `size` counters that gain `_total`. The last is read by an alert, the one before by 20 panels, the rest by one. */
export function largeReport(size: number, title = 'Panel') {
  const names = Array.from({ length: size }, (_, index) => `work_${index}`);
  const page = (suffix: string) =>
    names.map((name) => `# TYPE ${name}${suffix} counter\n${name}${suffix} 1\n`).join('');
  const read = [...names.slice(0, -1), ...Array(19).fill(names.at(-2))];
  return reportFor({
    'old.prom': page(''),
    'new.prom': page('_total'),
    'work.json': dashboardWith(
      ...read.map((name, index): [string, string] => [`${title} ${index}`, `rate(${name}[5m])`]),
    ),
    'work.yml': `groups: [{ name: g, rules: [{ alert: Stalled, expr: "${names.at(-1)} == 0" }] }]`,
  });
}
