export { fromPromClient, type FromPromClientOptions } from './from-prom-client.js';
export type { MetricFilter } from './metric-filter.js';
export { isPromClientRegistry, type PromClientRegistry } from './shapes.js';
export { toPromClient } from './to-prom-client.js';
