import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Command } from 'commander';
import { printable } from '../tools/report/printable.js';
import { sourceName } from '../tools/io/addresses.js';

/**
 * Each has a file of its name in `commands/`, which is loaded only when it is needed. Its action sets
 * `process.exitCode` from `EXIT`; whatever it throws is exit code 2.
 */
const COMMANDS = ['check', 'migrate', 'audit', 'diff', 'fix', 'plan', 'snapshot', 'lint', 'convert', 'push'];

const FOOTER = `
Examples:
  prombridge check
  prombridge migrate --write
  prombridge diff old.prom new.prom --dashboards dashboards --rules rules

Exit codes: 0 passed, 1 failed, 2 could not run.`;

/** The program with the command that `args` name, or with all of them for the help and for suggestions. */
export async function createProgram([wanted = '']: readonly string[]): Promise<Command> {
  const program = new Command('prombridge')
    .description('Leave prom-client one metric at a time without breaking a dashboard or an alert.')
    .version(packageVersion())
    .configureOutput({ outputError: (text, write) => write(usageError(text)) })
    .exitOverride()
    .addHelpText('after', FOOTER);
  for (const name of COMMANDS.includes(wanted) ? [wanted] : COMMANDS) {
    const { createCommand } = (await import(`./commands/${name}.js`)) as { createCommand: () => Command };
    program.addCommand(createCommand().copyInheritedSettings(program));
  }
  return program;
}

/** Commander's error on one line. A misspelled `--heder=…` or a misplaced URL may hold a credential, which is left out. */
function usageError(text: string): string {
  const message = text
    .replace(/^error: /, '')
    .replace(/^(unknown option '[^=']*)=[^]*'/, "$1'")
    .replace(/(?<=^unknown command '| argument ')[^]*(?='(?: is invalid|\n))/, sourceName);
  return `prombridge: ${printable(message.trim().replaceAll('\n', ' '))}\n`;
}

function packageVersion(): string {
  return (JSON.parse(readFileSync(join(__dirname, '../../package.json'), 'utf8')) as { version: string }).version;
}
