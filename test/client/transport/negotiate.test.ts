import fc from 'fast-check';
import { expect, it } from 'vitest';
import { acceptsGzip, negotiate } from '../../../src/client/transport/negotiate.js';

const OM = 'application/openmetrics-text';
const PB = 'application/vnd.google.protobuf;proto=io.prometheus.client.MetricFamily;encoding=delimited';
const V2 = `${OM};version=1.0.0,${OM};version=0.0.1;q=0.75,text/plain;version=0.0.4;q=0.5,*/*;q=0.1`;
const V2_NATIVE = `${PB},${V2.replace('1.0.0', '1.0.0;q=0.8')}`;
const V3 = `${OM};version=1.0.0;escaping=allow-utf-8;q=0.6,${OM};version=0.0.1;q=0.5,text/plain;version=1.0.0;escaping=allow-utf-8;q=0.4,text/plain;version=0.0.4;q=0.3,*/*;q=0.2`;
const DEFAULT = ['text', 'openmetrics'];
const ALL = [...DEFAULT, 'protobuf'];

it.each([
  [V2, DEFAULT, false, 'openmetrics'],
  [V2, DEFAULT, true, 'text'],
  [V2, ['openmetrics'], true, 'openmetrics'],
  [V2_NATIVE, DEFAULT, false, 'openmetrics'],
  [V2_NATIVE, ALL, true, 'protobuf'],
  [`${OM};q=0.5,text/plain;q=0.3,*/*;q=2`, DEFAULT, false, 'openmetrics'],
  [OM, DEFAULT, true, 'openmetrics'],
  [`${OM},*/*;q=0.1`, DEFAULT, true, 'text'],
  [`${OM},text/plain;q=0,*/*`, DEFAULT, true, 'openmetrics'],
  [`${OM};q=0,*/*`, DEFAULT, false, 'text'],
  [`${OM};version=2.0.0,text/plain;q=0.1`, DEFAULT, false, 'text'],
  [' Application/OpenMetrics-Text ; Version="1.0.0" ; q=x', DEFAULT, false, 'openmetrics'],
  [PB.replace('delimited', 'text'), ALL, false, 'text'],
  ['text/html,*/*;q=0.8', ALL, false, 'text'],
  ['', ALL, false, 'text'],
  ['application/json', ['protobuf'], false, 'protobuf'],
])('%s, offered %j, unsuffixed counter %s: %s', (accept, offered, unsuffixed, format) => {
  expect(negotiate(accept, offered, unsuffixed).format).toBe(format);
});

it.each([
  [V2, false, 'underscores', `${OM}; version=1.0.0; charset=utf-8`],
  [V2, true, 'underscores', 'text/plain; version=0.0.4; charset=utf-8'],
  [V3, false, 'allow-utf-8', `${OM}; version=1.0.0; charset=utf-8; escaping=allow-utf-8`],
  [V3, true, 'allow-utf-8', 'text/plain; version=1.0.0; charset=utf-8; escaping=allow-utf-8'],
  ['text/plain;escaping=morse', false, 'underscores', 'text/plain; version=0.0.4; charset=utf-8'],
])('escapes as %s asks', (accept, unsuffixed, escaping, contentType) => {
  expect(negotiate(accept, DEFAULT, unsuffixed)).toMatchObject({ escaping, contentType });
});

it('answers any header with an offered format', () => {
  const header = fc.string({
    unit: fc.constantFrom(OM, PB, 'text/plain', '*/*', ';', ',', '=', 'q', 'proto', 'version', '0', '"'),
  });
  fc.assert(
    fc.property(header, (accept) => DEFAULT.includes(negotiate(accept, DEFAULT, false).format)),
    { seed: 1 },
  );
});

it.each([
  ['gzip', true],
  ['br, GZIP;q=0.5', true],
  ['*', true],
  ['gzip;q=0, *', false],
  ['identity', false],
  ['', false],
])('Accept-Encoding %j allows gzip: %s', (header, allowed) => {
  expect(acceptsGzip(header)).toBe(allowed);
});
