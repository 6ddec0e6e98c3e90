import { extname } from 'node:path';
import type { ReportFormat } from '../report/format.js';
import { renderReport } from '../report/render.js';
import type { DiffFlags } from './commands/diff.js';
import { diff } from './compare.js';
import { EXIT, type ExitCode } from './exit.js';
import { writeAtomically } from './files/write.js';
import { loadSettings, sourcePair } from './load-settings.js';
import { refuseOverwriting, writeOutput } from './output.js';
import { letSignalsIn } from './pause.js';
import { usesColor } from './terminal.js';

const FORMAT_BY_EXTENSION = new Map<string, ReportFormat>([
  ['.json', 'json'],
  ['.md', 'markdown'],
  ['.xml', 'junit'],
  ['.html', 'html'],
]);

export async function runDiff(
  before: string | undefined,
  after: string | undefined,
  flags: DiffFlags,
): Promise<ExitCode> {
  const values = flags.values === undefined ? undefined : { tolerance: flags.values === true ? 0 : flags.values };
  const settings = await loadSettings(flags, { old: before, new: after, failOn: flags.failOn, values });
  const sources = sourcePair('diff', settings);
  const report = await diff(...sources, settings);

  const { all } = flags;
  const output = flags.output === '-' ? undefined : flags.output;
  const format = flags.format ?? FORMAT_BY_EXTENSION.get(extname(output ?? '').toLowerCase()) ?? 'text';
  const files = [...(output === undefined ? [] : [{ format, path: output }]), ...(flags.report ?? [])];
  const inputs = [...sources, ...report.queries.map(({ file }) => file)];
  for (const { path } of files) refuseOverwriting(inputs, path);
  await letSignalsIn();
  writeAtomically(files.map((file) => ({ path: file.path, content: renderReport(report, file.format, { all }) })));
  const terminal = { all, color: usesColor(flags), width: process.stdout.columns || undefined };
  writeOutput(renderReport(report, output === undefined ? format : 'text', terminal));
  return report.ok ? EXIT.passed : EXIT.findings;
}
