import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { restoreSnapshot, snapshotText } from '../../../src/tools/snapshot/format.js';
import { baselineOf } from '../../../src/tools/snapshot/baseline.js';
import { readText } from '../../../src/formats/read/index.js';
import { folderWith, ROOT, runCli } from '../../cli/run-cli.js';
import { changes, counter, declared, family, gauge, histogram, ids, page, summary, values } from '../diff/pages.js';

const take = (pages, options?) =>
  snapshotText(
    baselineOf(
      [pages].flat().map((each, index) => page(each, { name: `scrape ${index + 1}` })),
      options,
    ),
  );
const read = (text) => restoreSnapshot(text, { families: readText(text, { file: 'base.prom' }) }, 'base.prom');

describe('the format', () => {
  it('is a sorted exposition without values, timestamps or empty labels', () => {
    const served =
      '# TYPE b gauge\nb{y="2",x="b"} 5 1700000000000\nb{x="a",y=""} 6\n# HELP a Jobs.\n# TYPE a counter\na 7';
    expect(take(served).split('\n')).toEqual([
      '# prombridge snapshot 1 text',
      '# HELP a Jobs.',
      '# TYPE a counter',
      'a 0',
      '# TYPE b gauge',
      'b{x="a"} 0',
      'b{x="b",y="2"} 0',
      '# prombridge end',
      '',
    ]);
  });

  const [classic] = page(histogram('h', ['1'])).families;
  const native = { schema: 3, zeroThreshold: 0, zeroCount: 1, positive: [], negative: [] };
  const openMetrics = `
    # TYPE hits unknown
    hits 1
    # TYPE idle unknown
    # TYPE jobs_seconds counter
    # UNIT jobs_seconds seconds
    jobs_seconds_total 3 # {trace="a"} 1
    jobs_seconds_created 1700000000
    # TYPE build info
    build_info{version="1"} 1
    # TYPE door stateset
    door{door="open"} 1
    # TYPE backlog gaugehistogram
    backlog_bucket{le="+Inf"} 2
    backlog_gcount 2
    backlog_gsum 3
    # EOF`;

  it.each([
    ['text', page(counter('a', ['x="q\\"\\n# prombridge family {"']) + summary('s', ['0.5']) + histogram('h', ['1']))],
    ['UTF-8 names', page('{"a.b","c.d"="é"} 1')],
    ['OpenMetrics', page(openMetrics, { format: 'openmetrics' })],
    ['protobuf', page(openMetrics, { format: 'protobuf' })],
    [
      'a native histogram',
      {
        format: 'protobuf',
        families: [{ ...classic, points: [{ labels: {}, buckets: [], count: 1, sum: 0, native }] }],
      },
    ],
    ['declarations', declared('histogram', 'h', ['b', 'a'], [1, Infinity])],
  ])('reads back with no change, and as the same bytes: %s', (_, served) => {
    const text = take(served);
    expect(changes(read(text), served)).toEqual([]);
    expect(changes(served, read(text))).toEqual([]);
    expect(take([read(text), served])).toBe(text);
    expect(changes(read(text.replaceAll('\n', '\r\n')), served)).toEqual([]);
  });

  it('keeps declarations, so that a break shows with no traffic', () => {
    const baseline = read(take(declared('histogram', 'h', ['status'], [1, Infinity])));
    expect(ids(baseline, declared('histogram', 'h', ['code'], [Infinity]))).toEqual([
      'label-renamed',
      'bucket-removed',
    ]);
  });

  it.each([
    ['snapshot 1', 'snapshot 2', /^base.prom:1:1: .*version 1 only/],
    ['# prombridge end\n', '', /cut off/],
    ['"labels":["x"]', '"labels":[1]', /^base.prom:2:1: .*damaged/],
    ['"labels"', 'labels', /^base.prom:2:1: .*damaged/],
  ])('refuses %j turned into %j', (from, to, error) => {
    expect(() => read(take(declared('counter', 'a', ['x'])).replace(from, to))).toThrow(error);
  });
});

describe('merging', () => {
  it('gives the union, in any order', () => {
    const scrapes = [
      counter('a', values('s', '200')) + gauge('b', []),
      family('untyped', 'a', values('s', '500', '200')),
    ];
    expect(take(scrapes)).toBe(take(counter('a', values('s', '200', '500')) + gauge('b', [])));
    expect(take(scrapes.toReversed())).toBe(take(scrapes));
  });

  it('refuses scrapes of different setups', () => {
    expect(() => take([counter('a'), gauge('a')])).toThrow('a is counter in scrape 1 and gauge in scrape 2');
    expect(() => take([counter('a'), page(counter('a'), { format: 'protobuf' })])).toThrow('scrape 2 is protobuf');
  });
});

describe('masks', () => {
  const runtime = (version, ...handles) =>
    gauge('nodejs_version_info', [`app="shop",version="${version}"`]) +
    gauge(
      'nodejs_active_handles',
      handles.map((type) => `app="shop",type="${type}"`),
    );
  const baseline = read(take(runtime('v20', 'Socket')));

  it.each([[['Pipe', 'Server']], [[]]])('hide the runtime by default: handles %j', (handles) => {
    const live = runtime('v22', ...handles);
    expect(take(live)).toBe(take(runtime('v20', 'Socket')));
    expect(changes(baseline, live)).toEqual([]);
    expect(changes(live, baseline)).toEqual([]);
    expect(take(live, { maskRuntime: false })).toContain('v22');
  });

  it.each([
    ['label-renamed', (text) => text.replace('type=', 'kind=')],
    ['label-removed', (text) => text.replace(',type="Pipe"', '')],
    ['label-value-respelled', (text) => text.replace('"shop",type', '"Shop",type')],
    ['metric-renamed', (text) => text.replaceAll('nodejs_active', 'shop_nodejs_active')],
  ])('hide no %s', (id, change) => {
    expect(ids(baseline, change(runtime('v22', 'Pipe')))).toEqual([id]);
  });

  it('apply to the labels that the user names', () => {
    const warnings = [];
    const served = (pod) => gauge('a', [`pod="${pod}",x="1"`]) + gauge('b', [`pod="${pod}",x="1"`]);
    const text = take(served('p1'), { mask: ['pod', 'b{x}', 'a{y}'], onWarning: (warning) => warnings.push(warning) });
    expect(text).toContain('a{pod="__masked__",x="1"} 0\n# TYPE b gauge\nb{pod="__masked__",x="__masked__"} 0');
    expect(changes(read(text), served('p2'))).toEqual([]);
    expect(warnings).toEqual(['the mask a{y} matches no label.']);
    expect(() => take(served('p1'), { mask: ['a{x="1"}'] })).toThrow('neither label nor metric{label}');
  });
});

describe('the command', () => {
  it('writes the same bytes for the shop each time, and gates on them', async () => {
    const cwd = folderWith();
    const shop = (name) => join(ROOT, 'fixtures/shop', name);
    const first = await runCli(['snapshot', shop('before.js#register')], { cwd });
    expect(first).toMatchObject({ code: 0, stderr: '', stdout: expect.stringContaining('# prombridge family {') });
    await runCli(['snapshot', shop('before.js#register'), '--output', 'base.prom'], { cwd });
    expect((await runCli(['snapshot', 'base.prom'], { cwd })).stdout).toBe(first.stdout);

    const gate = (source) => runCli(['diff', 'base.prom', shop(source), '--fail-on', 'warning'], { cwd });
    expect((await gate('after.js#legacy')).code).toBe(0);
    expect((await gate('after.js#standard')).code).toBe(1);
  });
});
