import { expect, it } from 'vitest';
import { readText } from '../../../src/formats/read/index.js';
import { clientRuntime } from '../../../src/tools/sources/client-runtime.js';

it.each([
  ['shop_nodejs_eventloop_lag_seconds 0\ngo_calls 1', {}, 'node'],
  ['jobs 1', { isModule: true }, 'node'],
  ['jobs 1', { declarations: new Map() }, 'node'],
  ['jobs 1\ngo_goroutines 9', {}, 'other'],
  ['jobs 1\nprocess_open_fds 9', {}, 'unknown'],
] as const)('the client of %j with %j is %s', (text, more, runtime) => {
  expect(clientRuntime({ name: 'a', families: readText(text, { file: 'a' }), ...more })).toBe(runtime);
});
