import { Command, InvalidArgumentError, Option } from 'commander';
import { addSourceOptions, repeatable, SOURCE_HELP, type SharedFlags } from '../options.js';
import { loadSettings } from '../load-settings.js';
import { push } from '../../tools/api/push.js';

interface PushFlags extends SharedFlags {
  readonly gateway: string;
  readonly job: string;
  readonly grouping?: Readonly<Record<string, string>>;
  readonly add?: boolean;
  readonly to?: 'text' | 'protobuf';
  readonly gzip?: boolean;
  readonly retries?: number;
  readonly gatewayHeader?: readonly string[];
}

const EXAMPLES = `
Examples:
  prombridge push metrics.prom --gateway http://localhost:9091 --job backup --grouping path=/var/db
  ./etl --print-metrics | prombridge push - --gateway http://localhost:9091 --job etl --add`;

export function createCommand(): Command {
  const command = new Command('push')
    .description('Send a source to a Pushgateway.')
    .argument('<source>', 'what to push')
    .requiredOption('--gateway <url>', 'the Pushgateway, with its path prefix and user:password@ if it has them')
    .requiredOption('--job <name>', "the group's job")
    .option('--grouping <name=value>', 'another grouping label; repeatable', groupingLabel)
    .option('--add', 'replace only the families that are sent (POST), not the whole group (PUT)')
    .addOption(new Option('-t, --to <format>', 'the format to send (default: text)').choices(['text', 'protobuf']))
    .option('--gzip', 'compress the body')
    .option('--retries <n>', 'how often to retry after a network error or a 5xx (default: 2)', retries)
    .option('--gateway-header <header>', 'send "Name: value" to the gateway; repeatable', repeatable);
  return addSourceOptions(command)
    .addHelpText('after', `${SOURCE_HELP}\n${EXAMPLES}`)
    .action(async (source: string, flags: PushFlags) => {
      const { gateway, job, grouping, add, to: format, gzip, retries, header = [], gatewayHeader = [] } = flags;
      // A URL's headers are never sent to the gateway. With any other source, --header can only be meant for the gateway.
      const forGateway = source.includes('://') ? gatewayHeader : [...header, ...gatewayHeader];
      const { headers } = await loadSettings({ header: forGateway, config: false });
      const gatewayOptions = { headers, format, gzip, retries };
      await push(source, { ...(await loadSettings(flags)), gateway, job, grouping, add, gatewayOptions });
    });
}

function groupingLabel(text: string, earlier: Readonly<Record<string, string>> = {}): Record<string, string> {
  const [, name, value = ''] = /^([^=]+)=(.*)$/s.exec(text) ?? [];
  if (name === undefined) throw new InvalidArgumentError('Give it as name=value.');
  if (Object.hasOwn(earlier, name)) throw new InvalidArgumentError('This label is given twice.');
  return { ...earlier, [name]: value };
}

function retries(text: string): number {
  if (!/^\d{1,3}$/.test(text)) throw new InvalidArgumentError('Give a whole number from 0 to 999.');
  return Number(text);
}
