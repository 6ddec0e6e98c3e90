import { describe, expect, it } from 'vitest';
import { changes, counter, diff, family, gauge, histogram, ids, page, values } from './pages.js';

const renames = (before, after, options?) =>
  changes(before, after, options)
    .filter(({ id }) => id === 'metric-renamed')
    .map(({ metric, to, confidence }) => `${metric} ${to} ${confidence}`);
const QUEUES = values('queue', 'mail', 'sms');

describe('inference', () => {
  it.each([
    ['jobs jobs_total sure', counter('jobs'), counter('jobs_total')],
    ['jobs jobs_total sure', counter('jobs', []), counter('jobs_total', [])],
    ['users_created users_created_total sure', counter('users_created'), counter('users_created_total')],
    ['jobsDone jobs_done_total sure', counter('jobsDone'), counter('jobs_done_total')],
    ['heap heap_bytes sure', gauge('heap', [''], 'Heap in use.'), gauge('heap_bytes', [''], 'Heap in use.')],
    ['wait wait_seconds likely', histogram('wait', ['1']), histogram('wait_seconds', ['1'])],
    ['open open_total likely', gauge('open', QUEUES, 'By queue.'), gauge('open_total', [''], 'All together.')],
    ['jobs shop_jobs sure', counter('jobs', [''], 'Jobs done.'), counter('shop_jobs', [''], 'Jobs done.')],
    ['jobs shop_jobs likely', counter('jobs'), counter('shop_jobs')],
    [
      'jobs_done jobs_run likely',
      counter('jobs_done', [''], 'Jobs so far.'),
      counter('jobs_run', [''], 'Jobs so far.'),
    ],
    ['jobs slow_jobs likely', counter('jobs', [''], 'Jobs done.'), counter('slow_jobs', [''], 'Jobs done slowly.')],
    ['alpha beta likely', counter('alpha', [''], 'Jobs so far.'), counter('beta', [''], 'Jobs so far.')],
    ['queue_depth queue_size likely', gauge('queue_depth', QUEUES), gauge('queue_size', QUEUES)],
  ])('%s', (expected, before, after) => {
    expect(renames(before, after)).toEqual([expected]);
  });

  it.each([
    [gauge('apples'), gauge('pears')],
    [gauge('sent_bytes'), gauge('sent_seconds')],
    [counter('http_requests', [''], 'HTTP requests.'), counter('grpc_requests', [''], 'gRPC requests.')],
    [counter('a_net_calls', [''], 'A net calls.'), counter('b_net_calls', [''], 'B net calls.')],
    [counter('cache_hits', QUEUES, 'Cache look-ups.'), counter('cache_misses', QUEUES, 'Cache look-ups.')],
    [gauge('pool_size_max', [''], 'A limit of the pool.'), gauge('pool_size_min', [''], 'A limit of the pool.')],
    [counter('rx_bytes', QUEUES, 'Network traffic.'), counter('sent_bytes', QUEUES, 'Network traffic.')],
    [counter('errors'), counter('db_errors') + counter('cache_errors')],
  ])('pairs nothing in %j and %j', (before, after) => {
    expect(renames(before, after)).toEqual([]);
  });

  it('does not take a label for its counterpart', () => {
    const [before, after] = ['src_zone', 'dst_zone'].map((label) => counter('a', values(label, 'eu', 'us')));
    expect(ids(before, after)).toEqual(['label-removed', 'label-added']);
  });

  it.each([
    ['wait', ['100', '500'], ['0.1', '0.5'], true],
    ['size', ['1', '4', '16'], ['1024', '4096', '16384', '65536'], true],
    ['wait', ['0.001', '0.01', '1', '10'], ['0.001', '0.01', '1', '10', '1000', '10000'], false],
    ['wait', ['1', '2', '3'], ['500', '1000', '1500'], false],
    ['wait_seconds', ['100', '500'], ['0.1', '0.5'], false],
  ])('tells from the buckets of %s, %j and %j, whether its unit changed', (name, before, after, changed) => {
    expect(ids(histogram(name, before), histogram(name, after)).includes('unit-changed')).toBe(changed);
  });

  it('sees a new unit in the help and the buckets, although the name still has the old one', () => {
    const timer = (unit, bounds) => `# HELP wait_seconds Wait in ${unit}.\n${histogram('wait_seconds', bounds)}`;
    expect(ids(timer('seconds', ['0.1', '0.5']), timer('milliseconds', ['100', '500']))).toContain('unit-changed');
  });

  it.each([
    ['app_hpa', 'app_horizontalpodautoscaler', 'sure'],
    ['legacy', 'shop', 'sure'],
    ['app_avg', 'app_max', 'likely'],
    ['app_locked', 'app_unlocked', 'likely'],
  ])('takes %s to %s on several metrics as %s', (from, to, confidence) => {
    const names = ['depth', 'lag', 'wait'];
    const all = (prefix) => names.map((name) => gauge(`${prefix}_${name}`, [''], `The ${name} now.`)).join('');
    expect(renames(all(from), all(to))).toEqual(names.map((name) => `${from}_${name} ${to}_${name} ${confidence}`));
  });

  it('keeps namesakes apart under one new prefix', () => {
    const names = ['handles', 'handles_total', 'open_handles', 'wait_ms', 'wait_seconds'];
    const all = (prefix) => names.map((name) => gauge(prefix + name)).join('');
    expect(renames(all(''), all('app_'))).toEqual(names.map((name) => `${name} app_${name} sure`));
  });

  it.each([
    ['a suffix', (name) => `${name}_total`],
    ['a prefix', (name) => `shop_${name}`],
    ['another prefix and a suffix', (name) => `${name.replace('old', 'new')}_total`],
  ])('pairs 2,000 families that all got %s', (_, rename) => {
    const names = Array.from({ length: 2000 }, (_, i) => `old_part${i % 40}_item${Math.floor(i / 40)}_events`);
    const all = (spell) => names.map((name) => counter(spell(name), QUEUES, 'Events seen.')).join('');
    expect(renames(all(String), all(rename))).toEqual(names.sort().map((name) => `${name} ${rename(name)} sure`));
  });
});

describe('declared renames', () => {
  it('pair what nothing else would', () => {
    const declared = [
      { metric: 'apples', to: 'pears' },
      { label: 'kind', to: 'sort' },
      { metric: 'apples', label: 'kind', value: 'red', to: 'ripe' },
      { metric: 'plums', to: 'prunes' },
    ];
    const found = diff(gauge('apples', ['kind="red"']), gauge('pears', ['sort="ripe"']), { renames: declared });
    expect(found.changes.map(({ id, confidence }) => `${id} ${confidence}`)).toEqual([
      'metric-renamed declared',
      'label-renamed declared',
      'label-value-respelled declared',
    ]);
    expect(found.unusedRenames).toEqual([declared[3]]);
  });

  it('outrank inference, and may hand a name on', () => {
    const chain = [
      { metric: 'a', to: 'b' },
      { metric: 'b', to: 'c' },
    ];
    const after = gauge('b') + gauge('c') + gauge('a_total');
    expect(renames(gauge('a') + gauge('b'), after, { renames: chain })).toEqual(['a b declared', 'b c declared']);
    expect(renames(after, after, { renames: chain })).toEqual([]);
  });

  it('may swap two labels', () => {
    const swap = [
      { label: 'x', to: 'y' },
      { label: 'y', to: 'x' },
    ];
    const [before, after] = [gauge('a', ['x="1",y="2"']), gauge('a', ['x="2",y="1"'])];
    expect(ids(before, after, { renames: swap })).toEqual(['label-renamed', 'label-renamed']);
  });
});

describe('dual naming', () => {
  const [old, next] = ['jobs', 'jobs_total'].map((name) => counter(name, ['queue="mail" => 7'], 'Jobs done.'));
  const labels = { queue: 'mail' };

  it('serves the same data under a second name', () => {
    const { changes: found, views } = diff(old, old + next);
    expect(found).toMatchObject([{ id: 'metric-aliased', severity: 'info', metric: 'jobs', to: 'jobs_total' }]);
    const [first, second] = [views[0].lineage('before', 'jobs'), views[0].lineage('after', 'jobs_total')];
    expect(first.changes).toEqual([]);
    expect(second.identity('after', labels)).toBe(first.identity('before', labels));
  });

  it('is recognised in OpenMetrics, where the old name is untyped', () => {
    const served = page(family('untyped', 'jobs', ['queue="mail" => 7'], 'Jobs done.') + next, {
      format: 'openmetrics',
    });
    expect(ids(old, served)).toEqual(['metric-aliased']);
  });

  it('ends in a rename', () => {
    expect(renames(old + next, next)).toEqual(['jobs jobs_total sure']);
  });

  it('is not two counters that merely have such names', () => {
    const other = next.replace('7', '8');
    expect(ids(old, old + other)).toEqual(['metric-added']);
    expect(ids(old + other, other)).toEqual(['metric-removed']);
  });

  it.each([
    ['a prefix', 'app_jobs'],
    ['a suffix', 'jobs_total'],
  ])('is not a metric of another type with %s', (_, name) => {
    expect(ids(old, old + gauge(name, ['queue="mail" => 7'], 'Jobs done.'))).toEqual(['metric-added']);
  });

  it('is not two quiet metrics with a stock help text', () => {
    const quiet = (...names) => names.map((name) => counter(name, [' => 0'], 'A counter.')).join('');
    expect(ids(quiet('errors', 'db_errors', 'jobs'), quiet('errors', 'jobs'))).toEqual(['metric-removed']);
  });
});
