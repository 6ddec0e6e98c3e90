import type { ScrapeFault } from './source.js';

/** A fault in how an endpoint answered, for which Prometheus drops the whole scrape. */
export function responseFault(message: string, only?: 2 | 3): ScrapeFault {
  return { message, only, prometheus: only };
}
