import { PrombridgeError } from '../model/errors.js';
import type { DiffOptions, Page } from './page.js';
import type { Diff } from './view.js';

/** Compares two pages as Prometheus stores them. */
export const diffPages: (before: Page, after: Page, options?: DiffOptions) => Diff = () => {
  throw new PrombridgeError('PROMBRIDGE_UNFINISHED', 'the comparison is not built yet');
};
