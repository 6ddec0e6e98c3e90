import { baselineOf, type BaselineOptions } from '../snapshot/baseline.js';
import { PrombridgeError } from '../../model/errors.js';
import { settingsOf, type Options } from '../config/settings.js';
import { loadSource } from '../sources/load.js';
import type { Source } from '../sources/source.js';
import { snapshotText } from '../snapshot/format.js';

export type SnapshotOptions = Options & Pick<BaselineOptions, 'maskRuntime'>;

/**
 * The baseline that `prombridge snapshot` writes for one source, or for several scrapes of one service.
 *
 * @example
 * writeFileSync('metrics.prom', await snapshot('./metrics.js#register'));
 */
export async function snapshot(sources: string | readonly string[], options: SnapshotOptions = {}): Promise<string> {
  const settings = settingsOf(options);
  const names = [sources].flat();
  if (names.length === 0) throw new PrombridgeError('PROMBRIDGE_USAGE', 'a snapshot needs a source.');
  if (names.indexOf('-') !== names.lastIndexOf('-')) {
    throw new PrombridgeError('PROMBRIDGE_USAGE', 'only one of the sources can be standard input.');
  }
  const expositions: Source[] = [];
  for (const name of names) expositions.push(await loadSource(name, settings));
  return snapshotText(baselineOf(expositions, options));
}
