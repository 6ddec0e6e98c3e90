import { PrombridgeError, showValue } from './errors.js';

/** `owner` is whatever takes the option, such as `a registry` or `fromFamilies()`. */
export function invalidOption(owner: string, option: string, wanted: string, given: unknown): PrombridgeError {
  const reason = `${owner} needs ${option} to be ${wanted}, not ${showValue(given)}.`;
  return new PrombridgeError('PROMBRIDGE_INVALID_OPTION', reason);
}

/** Refuses an unknown option. A misspelled one would otherwise be ignored, which could rename series. */
export function checkOptionNames<Options extends object>(
  owner: string,
  options: Options,
  names: readonly (keyof Options & string)[],
): void {
  const given: unknown = options;
  if (typeof given !== 'object' || given === null) throw invalidOption(owner, 'its options', 'an object', given);
  const unknown = Object.keys(given).find((key) => !names.some((name) => name === key));
  if (unknown !== undefined) throw invalidOption(owner, 'each option', `one of ${names.join(', ')}`, unknown);
}
