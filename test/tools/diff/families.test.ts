import { describe, expect, it } from 'vitest';
import { changes, counter, diff, family, gauge, histogram, ids, page, summary, values } from './pages.js';

const rows = (...labels) => counter('a', labels.flat());

describe('metadata', () => {
  it('a type change breaks only where series go', () => {
    expect(changes(counter('a'), gauge('a'))).toMatchObject([
      { id: 'type-changed', severity: 'warning', from: 'counter', to: 'gauge' },
    ]);
    expect(changes(family('untyped', 'a'), gauge('a'))).toMatchObject([{ severity: 'info' }]);
    const { changes: found, views } = diff(histogram('h', ['1']), summary('h', ['0.5']));
    expect(found).toMatchObject([{ id: 'type-changed', severity: 'breaking' }]);
    expect(['h_bucket', 'h_sum'].map((name) => views[0].lineage('before', name).after)).toEqual([undefined, 'h_sum']);
  });

  it('finds a unit change in the name, the UNIT line or the help', () => {
    expect(changes(gauge('wait_ms'), gauge('wait_seconds'))).toMatchObject([
      { id: 'metric-renamed' },
      { id: 'unit-changed', severity: 'breaking', from: 'milliseconds', to: 'seconds', confidence: 'sure' },
    ]);
    const inUnit = (unit) => ({ families: [{ ...page(gauge('size')).families[0], unit }] });
    expect(changes(inUnit('bytes'), inUnit('bits'))).toMatchObject([{ id: 'unit-changed', severity: 'breaking' }]);
    expect(changes(gauge('wait', [''], 'Wait in ms.'), gauge('wait', [''], 'Wait in seconds.'))).toMatchObject([
      { id: 'unit-changed', severity: 'warning', confidence: 'likely' },
      { id: 'help-changed', severity: 'info' },
    ]);
  });

  it('takes neither another spelling nor a period for another unit', () => {
    expect(ids(gauge('wait_secs'), gauge('wait_seconds'))).toEqual(['metric-renamed']);
    const load = (period) => gauge('load', [''], `Load in the last ${period}.`);
    expect(ids(load('5 minutes'), load('300 seconds'))).toEqual(['help-changed']);
  });

  it('names a sum that is gone', () => {
    const whole = histogram('h', ['1']);
    expect(changes(whole, whole.replace(/^h_sum.*\n/m, ''))).toMatchObject([{ id: 'metric-removed', metric: 'h_sum' }]);
  });
});

describe('label names', () => {
  it.each([
    ['sure', values('status', '200', '500'), values('code', '200', '500')],
    ['sure', values('status', '200', '500'), values('status_code', '200')],
    ['sure', values('verb', 'GET', 'PUT'), values('method', 'get', 'put')],
    ['likely', values('cached', 'true', 'false'), values('retried', 'true', 'false')],
    ['likely', values('status', '200'), values('status_class', '2xx')],
  ])('a %s rename: %j to %j', (confidence, before, after) => {
    expect(changes(rows(before), rows(after))[0]).toMatchObject({ id: 'label-renamed', confidence });
  });

  it('unrelated labels are removed and added', () => {
    expect(ids(rows('route="/"'), rows('service="shop"'))).toEqual(['label-removed', 'label-added']);
  });

  it('two labels with the same values are told apart by name, or not at all', () => {
    const before = rows('src="eu",dst="us"', 'src="us",dst="eu"');
    expect(changes(before, rows('src_zone="eu",dst_zone="us"', 'src_zone="us",dst_zone="eu"'))).toMatchObject([
      { label: 'dst', to: 'dst_zone' },
      { label: 'src', to: 'src_zone' },
    ]);
    expect(ids(before, rows('a="eu",b="us"', 'a="us",b="eu"'))).not.toContain('label-renamed');
  });

  it('a label that only some series had may just not have occurred', () => {
    expect(changes(rows('x="1"', 'x="1",error="io"'), rows('x="1"'))).toMatchObject([
      { id: 'label-removed', severity: 'warning' },
    ]);
  });
});

describe('label values', () => {
  const compare = (before, after) => changes(rows(values('v', ...before)), rows(values('v', ...after)));

  it.each([
    ['label-value-respelled', ['GET', 'POST'], ['get', 'post']],
    ['label-value-respelled', ['not-found', 'ok'], ['NotFound', 'ok']],
    ['label-value-respelled', ['/users/:id'], ['/users/{id}']],
    ['label-value-respelled', ['cpu0', 'cpu1'], ['0', '1']],
    ['label-value-respelled', ['/cart', '/pay'], ['/api/cart', '/api/pay']],
    ['label-value-respelled', ['eu', 'us'], ['europe', 'usa']],
    ['label-value-regrouped', ['200', '500'], ['2xx', '5xx']],
    ['label-value-regrouped', ['2xx'], ['200', '201']],
    ['label-value-regrouped', ['/', '/users/1', '/users/2'], ['/', '/users/:id']],
    ['label-value-regrouped', ['GET', 'get'], ['get']],
  ])('%s breaks: %j to %j', (id, before, after) => {
    expect(compare(before, after)).toMatchObject([{ id, severity: 'breaking' }]);
  });

  it.each([
    [
      ['200', '404'],
      ['200', '500'],
    ],
    [['1.4.2'], ['1.4.3']],
    [['1.2'], ['12']],
    [['1.1'], ['1.10']],
    [['-1'], ['1']],
    [['<5ms'], ['>5ms']],
    [['c++'], ['c#']],
    [['ready'], ['!ready']],
    [
      ['1', '2'],
      ['11', '12'],
    ],
    [
      ['/', '/users'],
      ['/', '/users/login'],
    ],
    [
      ['/users/:id', '/users/me'],
      ['/users/:id', '/cart'],
    ],
  ])('%j and %j merely did not occur on both sides', (before, after) => {
    expect(compare(before, after).map(({ id, severity }) => [id, severity])).toEqual([
      ['label-value-removed', 'warning'],
      ['label-value-added', 'info'],
    ]);
  });

  it('follows unrelated spellings where the numbers line up', () => {
    expect(changes(rows('v="eu" => 7', 'v="us" => 9'), rows('v="amer" => 9', 'v="emea" => 7'))).toMatchObject([
      {
        confidence: 'likely',
        replacements: [
          { from: 'eu', to: 'emea' },
          { from: 'us', to: 'amer' },
        ],
      },
    ]);
    expect(ids(rows('v="404" => 7'), rows('v="500" => 7'))).toEqual(['label-value-removed', 'label-value-added']);
  });

  it('notices combinations that came and went', () => {
    const shared = ['x="a",y="a"', 'x="b",y="b"'];
    expect(ids(rows(shared, 'x="a",y="b"'), rows(shared, 'x="b",y="a"'))).toEqual(['series-removed', 'series-added']);
  });

  it('warns of sharp growth only', () => {
    const users = (length) => rows(Array.from({ length }, (_, id) => `user="${id}"`));
    expect(ids(users(10), users(200))).toEqual(['series-growth', 'label-value-added']);
    expect(ids(users(2), users(20))).toEqual(['label-value-added']);
    expect(ids(users(200), users(300))).toEqual(['label-value-added']);
  });
});

describe('bounds', () => {
  it('finds buckets and quantiles that came and went', () => {
    expect(changes(histogram('h', ['1', '5']), histogram('h', ['1', '2']))).toMatchObject([
      { id: 'bucket-removed', severity: 'breaking', values: ['5'] },
      { id: 'bucket-added', severity: 'info', values: ['2'] },
    ]);
    expect(ids(summary('s', ['0.99']), summary('s', ['0.9']))).toEqual(['quantile-removed', 'quantile-added']);
    expect(ids(summary('s', ['0.99']), summary('s', []))).toEqual(['quantile-removed']);
  });

  it('finds a bucket that only some series lost', () => {
    const both = (bounds) =>
      histogram('h', ['1', '5'], 'x="a"') + histogram('h', bounds, 'x="b"').replace(/^#.*\n/, '');
    expect(ids(both(['1', '5']), both(['1']))).toEqual(['bucket-removed']);
  });
});

describe('sample values, when asked for', () => {
  it('agree exactly, or within the tolerance', () => {
    const [before, after] = [rows('x="a" => 100', 'x="b" => NaN'), rows('x="a" => 101', 'x="b" => NaN')];
    expect(changes(before, after, { values: {} })).toMatchObject([
      { id: 'value-changed', severity: 'breaking', message: 'Values differ: a{x="a"} was 100 and is 101.' },
    ]);
    expect(changes(before, after, { values: { tolerance: 0.01 } })).toEqual([]);
    expect(ids(rows(' => +Inf'), rows(' => 1'), { values: { tolerance: 9 } })).toEqual(['value-changed']);
  });

  it('are followed through renames and splits', () => {
    const split = (rest) => counter('a_total', ['y="a" => 0.1', `y="b" => ${rest}`]);
    expect(ids(rows(' => 0.3'), split(0.2), { values: {} })).toEqual(['metric-renamed', 'label-added']);
    expect(ids(rows(' => 0.3'), split(0.3), { values: {} })).toContain('value-changed');
  });

  it('include every bucket', () => {
    const before = histogram('h', ['1']);
    const [{ message }] = changes(before, before.replace('le="1"} 1', 'le="1"} 0'), { values: {} });
    expect(message).toBe('Values differ: le="1" of h was 1 and is 0.');
  });

  it('cannot come from a page that has none', () => {
    expect(() => diff(page(rows(''), { valueless: true }), rows(''), { values: {} })).toThrow(
      /old source holds no sample values/,
    );
    expect(() => diff(rows(''), rows(''), { values: { tolerance: NaN } })).toThrow(/tolerance/);
  });
});

describe('guesses about values', () => {
  it('follow routes that all moved to another mount point', () => {
    const routes = (mount) => rows(values('route', `/${mount}/cart`, `/${mount}/pay`));
    expect(changes(routes('v1'), routes('v2'))).toMatchObject([
      { id: 'label-value-respelled', severity: 'breaking', confidence: 'likely' },
    ]);
  });

  it('are not made from how many handles happen to be open', () => {
    const handles = (a, b) => gauge('nodejs_active_handles', [`type="${a}" => 2`, `type="${b}" => 3`]);
    expect(ids(handles('Server', 'Socket'), handles('Pipe', 'Timer'))).toEqual([
      'label-value-removed',
      'label-value-added',
    ]);
  });
});
