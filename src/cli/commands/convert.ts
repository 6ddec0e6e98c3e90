import { Command, Option } from 'commander';
import { type Escaping, ESCAPINGS } from '../../formats/format.js';
import { PrombridgeError } from '../../model/errors.js';
import { addSourceOptions, outputOption, SOURCE_HELP, type SharedFlags } from '../options.js';
import type { PageFormat } from '../../tools/sources/source.js';
import { loadSettings } from '../load-settings.js';
import { convert } from '../../tools/api/convert.js';
import { printExposition } from '../output.js';

interface ConvertFlags extends SharedFlags {
  readonly to: PageFormat;
  readonly escaping?: Escaping;
}

const EXAMPLES = `
Examples:
  prombridge convert metrics.prom --to openmetrics
  prombridge convert http://localhost:3000/metrics --request-format protobuf --to json`;

export function createCommand(): Command {
  const to = new Option('-t, --to <format>', 'the format to write').choices([
    'text',
    'openmetrics',
    'protobuf',
    'json',
  ]);
  const escaping = new Option(
    '--escaping <scheme>',
    'how to write names with dots or other characters (default: allow-utf-8)',
  );
  const command = new Command('convert')
    .description('Write a source in another format, with the same names.')
    .argument('<source>', 'what to convert')
    .addOption(to.makeOptionMandatory())
    .addOption(escaping.choices(ESCAPINGS))
    .addOption(outputOption());
  return addSourceOptions(command)
    .addHelpText('after', `${SOURCE_HELP}\n${EXAMPLES}`)
    .action(async (source: string, flags: ConvertFlags) => {
      if (flags.to === 'protobuf' && flags.output === undefined && process.stdout.isTTY) {
        throw new PrombridgeError(
          'PROMBRIDGE_USAGE',
          'protobuf is binary. Give --output, or pipe it to another command.',
        );
      }
      const exposition = await convert(source, flags.to, { ...(await loadSettings(flags)), escaping: flags.escaping });
      printExposition(exposition, [source], flags.output);
    });
}
