import { describe, expect, it } from 'vitest';
import { changes, counter, diff, gauge, histogram, ids, page } from './pages.js';

const moves = (before, after, options?) =>
  changes(before, after, options)
    .filter(({ id }) => id === 'metric-folded' || id === 'label-value-moved')
    .map(({ message, confidence }) => `${confidence}: ${message}`);

describe('a fold is inferred', () => {
  const OLD = gauge('room_pods', ['n="a" => 110']) + gauge('room_gpu_cards', ['n="a" => 4']);
  const NEW = gauge('room', ['n="a",kind="pods" => 110', 'n="a",kind="vendor_com_gpu" => 4', 'n="a",kind="disk" => 9']);

  it('from the name, and from the values next to such a one', () => {
    expect(moves(OLD, NEW)).toEqual([
      'sure: room_gpu_cards is now room{kind="vendor_com_gpu"}.',
      'sure: room_pods is now room{kind="pods"}.',
    ]);
    expect(ids(OLD, NEW)).toEqual(['metric-folded', 'metric-folded', 'metric-added']);
  });

  it('from the name alone in a snapshot', () => {
    const [before, after] = [OLD, NEW].map((text) => page(text, { valueless: true }));
    expect(moves(before, after)).toEqual(['sure: room_pods is now room{kind="pods"}.']);
  });

  it('into two labels, and for a histogram', () => {
    const io = counter('io_total', ['op="read",result="error"', 'op="read",result="ok"']);
    expect(moves(counter('io_read_errors'), io)).toEqual([
      'sure: io_read_errors is now io_total{op="read",result="error"}.',
    ]);
    const both =
      histogram('io_seconds', ['1'], 'op="read"') + histogram('io_seconds', ['1'], 'op="write"').replace(/.*\n/, '');
    expect(moves(histogram('io_read_seconds', ['1']), both)).toEqual([
      'sure: io_read_seconds is now io_seconds{op="read"}.',
    ]);
  });

  it.each([
    ['another type', counter('room_pods', ['n="a" => 110'])],
    ['another label', gauge('room_pods', ['n="a",zone="z" => 110'])],
    ['a unit that the values do not confirm', gauge('room_pods_percent', ['n="a" => 3'])],
  ])('only as likely with %s', (_, before) => expect(moves(before, NEW)).toEqual([expect.stringMatching(/^likely/)]));

  it('not for a value that was already there with other numbers', () => {
    expect(ids(gauge('room_pods', ['n="a" => 7']) + NEW, NEW)).toEqual(['metric-removed']);
  });

  it('not for a metric that was plainly renamed', () => {
    expect(moves(counter('io_failed'), counter('io_failed_total') + counter('io_total', ['result="failed"']))).toEqual(
      [],
    );
  });

  it('and gives both forms of a series one identity', () => {
    const [view] = diff(OLD, NEW).views;
    const [old, labels] = [view.lineage('before', 'room_pods'), { n: 'a', kind: 'pods' }];
    const next = view.lineages('after', 'room').find((lineage) => lineage.covers('after', labels));
    expect(old.translate({ n: 'a' })).toEqual(labels);
    expect(next.identity('after', labels)).toBe(old.identity('before', { n: 'a' }));
  });
});

describe('a moved value is inferred', () => {
  const OLD = gauge('conns', ['state="open" => 5', 'state="waiting" => 2']);

  it('when every value became a metric', () => {
    const after = gauge('conns_open', [' => 5']) + gauge('conns_waiting', [' => 2']);
    expect(ids(OLD, after)).toEqual(['label-value-moved', 'label-value-moved']);
    expect(ids(OLD, gauge('conns_open', [' => 5']))).toEqual(['metric-removed', 'label-value-moved']);
  });

  it('not while the value is still there', () => {
    expect(ids(OLD, OLD + gauge('conns_open', [' => 5']))).toEqual(['metric-added']);
  });
});

it.each([
  [{ label: 'a', labels: { b: 'c' } }, /separate entry/],
  [{ factor: 0 }, /above 0/],
  [{ labels: { code: 200 } }, /value of code must be text/],
  [{ where: { le: '1' } }, /label le cannot/],
])('refuses a declared rename with %j', (more, reason) => {
  expect(() => diff(gauge('a'), gauge('b'), { renames: [{ metric: 'a', to: 'b', ...more }] })).toThrow(reason);
});

it.each([
  ['all values are 0', [' => 0', ' => 0'], ['result="ok" => 0', 'result="failed" => 0']],
  ['only the merged series has occurred', [' => 9', ' => 2'], ['result="failed" => 3']],
])('sees a merge when %s', (_, [all, failed], rows) => {
  expect(ids(counter('calls', [all]) + counter('calls_failed', [failed]), counter('calls', rows))).toContain(
    'metric-merged',
  );
});
