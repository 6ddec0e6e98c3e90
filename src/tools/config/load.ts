import { existsSync } from 'node:fs';
import { PrombridgeError } from '../../model/errors.js';
import type { Options } from './settings.js';
import { readConfig } from './read.js';

const USUAL_NAMES = ['json', 'yaml', 'yml'].map((extension) => `prombridge.config.${extension}`);

/**
 * The options that a configuration file sets, with its paths made relative to the current folder. With no `file`,
 * it reads `prombridge.config.json`, `.yaml` or `.yml` from the current folder, and gives no options if none is there.
 *
 * @example
 * const report = await check(await loadConfig());
 */
export async function loadConfig(file?: string): Promise<Options> {
  const [found, ...others] = file === undefined ? USUAL_NAMES.filter((name) => existsSync(name)) : [file];
  if (found === undefined) return {};
  if (others.length > 0) {
    throw new PrombridgeError(
      'PROMBRIDGE_CONFIG',
      `found ${[found, ...others].join(' and ')}. Keep one, or choose with --config.`,
    );
  }
  return readConfig(found);
}
