import type { Source } from './source.js';

/** The default metrics of the Go, Python, Java, .NET, Ruby and Erlang clients. */
const OTHER_RUNTIMES = /^(?:go|promhttp|python|jvm|dotnet|ruby|erlang)_/;

/** Whether a Node.js client serves these metrics. An exposition with no default metrics gives no sign either way. */
export function clientRuntime({ isModule, declarations, families }: Source): 'node' | 'other' | 'unknown' {
  if (isModule || declarations) return 'node';
  // prom-client's default metrics may have a prefix.
  if (families.some(({ name }) => /(?:^|_)nodejs_/.test(name))) return 'node';
  return families.some(({ name }) => OTHER_RUNTIMES.test(name)) ? 'other' : 'unknown';
}
