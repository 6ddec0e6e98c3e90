import { encode } from '../../formats/encode.js';
import type { EncodeOptions } from '../../formats/format.js';
import { writeJson } from '../../formats/objects/json.js';
import type { MetricFamily } from '../../model/family.js';
import { samplesOf } from '../../model/samples.js';
import { settingsOf, type Options } from '../config/settings.js';
import { loadSource } from '../sources/load.js';
import type { PageFormat } from '../sources/source.js';

export type ConvertOptions = Options & Pick<EncodeOptions, 'escaping'>;

/**
 * Writes a source in another format, as `prombridge convert` does. Names stay as they are unless `escaping` is given.
 * `onWarning` is called for each kind of data that the format cannot hold.
 *
 * @example
 * writeFileSync('metrics.om', await convert('metrics.prom', 'openmetrics'));
 */
export async function convert(source: string, to: PageFormat, options: ConvertOptions = {}): Promise<Uint8Array> {
  const { families } = await loadSource(source, settingsOf(options));
  if (to === 'json') return Buffer.from(writeJson(families));
  for (const [what, isLost] of LOSSES[to]) {
    const [first, ...others] = families.filter(isLost);
    const more = others.length > 0 ? ` and ${others.length} more` : '';
    if (first) options.onWarning?.(`${to} does not keep ${what} (${first.name}${more}).`);
  }
  return (await encode(families, to, { escaping: options.escaping ?? 'allow-utf-8' })).body;
}

type Loss = readonly [what: string, isLost: (family: MetricFamily) => boolean];

const NATIVE: Loss = ['native buckets', ({ points }) => points.some((point) => 'native' in point && point.native)];

const LOSSES: Readonly<Record<Exclude<PageFormat, 'json'>, readonly Loss[]>> = {
  text: [NATIVE, ['exemplars', hasExemplars]],
  openmetrics: [
    NATIVE,
    ['the type of a counter without _total', ({ type, name }) => type === 'counter' && !name.endsWith('_total')],
  ],
  protobuf: [],
};

function hasExemplars(family: MetricFamily): boolean {
  for (const { exemplar } of samplesOf(family)) if (exemplar) return true;
  return false;
}
