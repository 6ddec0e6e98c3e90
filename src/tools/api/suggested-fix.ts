import type { Settings } from '../config/settings.js';
import { sourceName } from '../io/addresses.js';

/** The `prombridge fix` command that goes with a comparison, ready to paste into a shell. It holds no credentials. */
export function suggestedFix(before: string, after: string, settings: Settings): string {
  const {
    dashboards,
    rules,
    prometheus,
    targetLabels = [],
    job = [],
    exclude = [],
    requestFormat,
    from,
    configFile,
  } = settings;
  const words = [
    ...[before, after].map((source) => (source === '-' ? source : sourceName(source))),
    ...(dashboards.length > 0 ? ['--dashboards', ...dashboards.map(sourceName)] : []),
    ...(rules.length > 0 ? ['--rules', ...rules.map(sourceName)] : []),
    ...(prometheus ? ['--prometheus', prometheus] : []),
    ...targetLabels.flatMap((label) => ['--target-label', label]),
    ...[job].flat().flatMap((name) => ['--job', name]),
    ...exclude.flatMap((glob) => ['--exclude', glob]),
    ...(requestFormat ? ['--request-format', requestFormat] : []),
    ...(from ? ['--from', from] : []),
    ...(configFile ? ['--config', configFile] : []),
  ];
  return `prombridge fix ${words.map(shellWord).join(' ')} --write`;
}

function shellWord(word: string): string {
  return /^[\w./:@=+,-][\w./:@=+,#-]*$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}
