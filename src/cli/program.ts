import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Command } from 'commander';
import { printable } from '../report/printable.js';
import { convertCommand } from './commands/convert.js';
import { diffCommand } from './commands/diff.js';
import { fixCommand } from './commands/fix.js';
import { planCommand } from './commands/plan.js';
import { lintCommand } from './commands/lint.js';
import { pushCommand } from './commands/push.js';
import { snapshotCommand } from './commands/snapshot.js';
import { sourceName } from './sources/spec.js';

/**
 * Each command's file declares its arguments and help, and imports the code that does the work only when it runs.
 * Its action sets `process.exitCode` from `EXIT`; whatever it throws is exit code 2.
 */
const COMMANDS: readonly (() => Command)[] = [
  diffCommand,
  fixCommand,
  planCommand,
  snapshotCommand,
  lintCommand,
  convertCommand,
  pushCommand,
];

const FOOTER = `
Examples:
  prombridge plan ./metrics.js#register --dashboards dashboards --rules rules
  prombridge snapshot ./metrics.js#register --output metrics.prom
  prombridge diff metrics.prom ./metrics.js#register --dashboards dashboards --rules rules

Exit codes: 0 passes, 1 findings at the failing level, 2 could not run.`;

export function createProgram(): Command {
  const program = new Command('prombridge')
    .description('Leave prom-client one metric at a time without breaking a dashboard or an alert.')
    .version(packageVersion())
    .configureOutput({ outputError: (text, write) => write(usageError(text)) })
    .exitOverride()
    .addHelpText('after', FOOTER);
  for (const create of COMMANDS) program.addCommand(create().copyInheritedSettings(program));
  return program;
}

/** Commander's complaint on one line. A misspelled `--heder=…` or a misplaced URL may hold a credential, which is left out. */
function usageError(text: string): string {
  const complaint = text
    .replace(/^error: /, '')
    .replace(/^(unknown option '[^=']*)=[^]*'/, "$1'")
    .replace(/(?<=^unknown command '| argument ')[^]*(?='(?: is invalid|\n))/, sourceName);
  return `prombridge: ${printable(complaint.trim().replaceAll('\n', ' '))}\n`;
}

function packageVersion(): string {
  return (JSON.parse(readFileSync(join(__dirname, '../../package.json'), 'utf8')) as { version: string }).version;
}
