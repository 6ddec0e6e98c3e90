import type { ExpositionFault } from '../../formats/read/index.js';

/** A fault in how an endpoint answered, for which Prometheus drops the whole scrape. */
export function responseFault(message: string, only?: 2 | 3): ExpositionFault {
  return { id: 'response', effect: 'fails-scrape', message, only };
}
