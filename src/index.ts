export { PrombridgeError, ReadError } from './model/errors.js';
export { fromExposition, type ExpositionOptions } from './adapters/exposition.js';
export { fromFamilies } from './adapters/families.js';
export { metricsFetchHandler, metricsHandler } from './transport/handlers.js';
export type { HandlerOptions } from './transport/scrape.js';
