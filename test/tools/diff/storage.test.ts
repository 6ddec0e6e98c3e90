import { describe, expect, it } from 'vitest';
import { bodyText, encodeBlocking } from '../../../src/formats/encode.js';
import { changes, counter, declared, diff, gauge, histogram, ids, page, summary } from './pages.js';

const EVERY_TYPE = page(`
  # TYPE jobs counter
  jobs_total{queue="mail"} 3
  jobs_created{queue="mail"} 1700000000
  # TYPE build info
  build_info{version="1"} 1
  # TYPE door stateset
  door{door="open"} 1
  door{door="shut"} 0
  # TYPE backlog gaugehistogram
  backlog_bucket{le="1"} 1
  backlog_bucket{le="+Inf"} 2
  backlog_gcount 2
  backlog_gsum 3
  # TYPE wait_seconds histogram
  # UNIT wait_seconds seconds
  wait_seconds_bucket{le="1"} 1
  wait_seconds_bucket{le="+Inf"} 2
  wait_seconds_count 2
  wait_seconds_sum 3
  # EOF`);

describe('what makes no difference', () => {
  it('order, sample values and empty labels', () => {
    const before = 'a{x="1",y="2"} 1\na{x="2",y=""} 2\nb 3';
    expect(changes(before, 'b{z=""} 9\na{x="2"} 8\na{y="2",x="1"} 7')).toEqual([]);
  });

  it('the text format that serves the families', () => {
    const families = [...EVERY_TYPE.families, ...page(counter('hits')).families];
    const [text, openMetrics] = ['text', 'openmetrics'].map((format) =>
      page(bodyText(encodeBlocking(families, format)), { format }),
    );
    expect(changes(text, openMetrics)).toEqual([]);
    expect(changes(openMetrics, text)).toEqual([]);
    expect(changes({ families }, text)).toEqual([]);
  });

  it('TYPE lines, to the series of a histogram and a summary on Prometheus 2', () => {
    const typed = histogram('h', ['1']) + summary('s', ['0.5']) + summary('t', []);
    const found = changes(typed.replace(/^#.*\n/gm, ''), typed, { prometheus: '2' });
    expect(found.map(({ id, severity, metric }) => [id, severity, metric])).toEqual(
      ['h', 's', 't'].map((metric) => ['type-changed', 'info', metric]),
    );
  });

  it('names that objects inherit', () => {
    const odd = (label) => gauge('constructor', [`${label}="a",toString="b"`, `${label}="c",toString="b"`]);
    expect(changes(odd('__proto__'), odd('__proto__'))).toEqual([]);
    const { changes: found, views } = diff(odd('valueOf'), odd('__proto__'));
    expect(found).toMatchObject([{ id: 'label-renamed', label: 'valueOf', to: '__proto__' }]);
    const translated = views[0].lineage('before', 'constructor').translate({ valueOf: 'a' });
    expect(Object.entries(translated)).toEqual([['__proto__', 'a']]);
  });
});

describe('the spelling of bounds', () => {
  const [short, long] = [histogram('h', ['0.5', '1']), histogram('h', ['0.5', '1.0'])];
  const respelled = {
    id: 'bucket-respelled',
    severity: 'breaking',
    metric: 'h',
    replacements: [{ from: '1', to: '1.0' }],
  };

  it('matters on Prometheus 2 only', () => {
    expect(changes(short, long, { prometheus: '2' })).toMatchObject([respelled]);
    expect(changes(short, long, { prometheus: '3' })).toEqual([]);
    expect(changes(short, long)).toMatchObject([{ ...respelled, prometheus: '2' }]);
  });

  it('changes with the upgrade to Prometheus 3, though the page does not', () => {
    expect(changes(short, short, { prometheus: '2:3' })).toMatchObject([respelled]);
    expect(changes(long, short, { prometheus: '2:3' })).toEqual([]);
    expect(ids(summary('s', ['1']), summary('s', ['1']), { prometheus: '2:3' })).toEqual(['quantile-respelled']);
    const idle = declared('histogram', 'h', [], [1, Infinity]);
    expect(changes(idle, idle, { prometheus: '2:3' })).toMatchObject([respelled]);
  });

  it('stays as written on Prometheus 3 for buckets without a TYPE line', () => {
    const untyped = short.replace(/^#.*\n/, '');
    expect(changes(untyped, untyped, { prometheus: '2:3' })).toEqual([]);
    expect(changes(untyped, short)).toMatchObject([{ ...respelled, prometheus: '3' }, { id: 'type-changed' }]);
  });

  it('changes over protobuf', () => {
    const bounds = histogram('h', ['0.00001', '1000000']);
    expect(changes(bounds, page(bounds, { format: 'protobuf' }))).toMatchObject([
      {
        prometheus: '2',
        replacements: [
          { from: '0.00001', to: '1e-05' },
          { from: '1000000', to: '1e+06' },
        ],
      },
    ]);
  });
});

describe('protobuf', () => {
  const [classic] = page(histogram('h', ['0.5'])).families;
  const native = { schema: 3, zeroThreshold: 0, zeroCount: 0, positive: [{ index: 0, count: 1 }], negative: [] };
  const both = { families: [{ ...classic, points: classic.points.map((point) => ({ ...point, native })) }] };

  it('stores a native histogram in place of the classic series', () => {
    const { changes: found, views } = diff(both, page(both, { format: 'protobuf' }));
    expect(found).toMatchObject([{ id: 'histogram-storage-changed', severity: 'breaking', to: 'native' }]);
    expect(views[0].after.names).toEqual(['h']);
    expect(views[0].lineage('before', 'h_count')).toMatchObject({ after: undefined, changes: found });
  });

  it('takes an idle histogram to be still native', () => {
    const idle = page('# TYPE h histogram', { format: 'protobuf' });
    expect(ids(page(both, { format: 'protobuf' }), idle)).toEqual(['metric-idle']);
  });

  it('stores no created times', () => {
    const jobs = { families: EVERY_TYPE.families.filter(({ type }) => type === 'counter') };
    expect(changes(jobs, page(jobs, { format: 'protobuf' }))).toMatchObject([
      { id: 'metric-removed', severity: 'warning', metric: 'jobs_created' },
    ]);
  });
});

describe('idle families', () => {
  it('are not removed', () => {
    expect(changes(counter('a', ['x="1"']), counter('a', []))).toMatchObject([
      { id: 'metric-idle', severity: 'warning' },
    ]);
    expect(changes(counter('a', []), counter('a', ['x="1"']))).toEqual([]);
    expect(ids(counter('a', []) + gauge('b'), gauge('b'))).toEqual(['metric-removed']);
  });

  it('show a renamed label and a lost bucket through their declarations', () => {
    const before = declared('histogram', 'h', ['method', 'status'], [1, 5, Infinity]);
    expect(changes(before, declared('histogram', 'h', ['code', 'method'], [1, Infinity]))).toMatchObject([
      { id: 'label-renamed', severity: 'breaking', label: 'status', to: 'code', confidence: 'likely' },
      { id: 'bucket-removed', values: ['5'] },
    ]);
    expect(ids(before, histogram('h', ['1', '5'], 'method="GET",status="200"'))).toEqual([]);
    expect(ids(histogram('h', ['1', '5'], 'method="GET",route="/",status="200"'), before)).toEqual([
      'label-removed',
      'metric-idle',
    ]);
  });

  it('do not miss a declared label that the samples never used', () => {
    const [used] = page(counter('a', ['x="1"'])).families;
    expect(changes({ families: [{ ...used, declared: { labelNames: ['x', 'y'] } }] }, { families: [used] })).toEqual(
      [],
    );
  });
});
