import { describe, expect, it } from 'vitest';
import { counter, gauge, histogram } from '../diff/pages.js';
import { expectLeftAlone, expectRewrite, fixFile, ruleFile } from './fixing.js';

describe('a metric that became a label value', () => {
  const USED = gauge('used', ['pod="a" => 3']);
  const OLD = gauge('quota_cpu_cores', ['team="a" => 2']) + gauge('quota_memory_bytes', ['team="a" => 512']) + USED;
  const NEW =
    gauge('quota', ['team="a",resource="cpu",unit="core" => 2', 'team="a",resource="memory",unit="byte" => 512']) +
    USED;
  const CPU = 'sum without (resource, unit) (quota{resource="cpu"})';

  it.each([
    ['sum(quota_cpu_cores)', 'sum(quota{resource="cpu"})'],
    ["quota_memory_bytes{team='a',job='b'} > 8", "quota{team='a',job='b',resource='memory'} > 8"],
    ['{__name__="quota_cpu_cores"}', '{__name__="quota", resource="cpu"}'],
    ['max_over_time(quota_cpu_cores{}[1h])', 'max_over_time(quota{resource="cpu"}[1h])'],
    ['other / quota_cpu_cores', `other / ${CPU}`],
    ['other / on (team) quota_cpu_cores', 'other / on (team) quota{resource="cpu"}'],
    ['other / sum without (team) (quota_cpu_cores)', `other / sum without (team) (${CPU})`],
    [{ record: 'r', expr: 'quota_cpu_cores * 2' }, `${CPU} * 2`],
  ])('%j', (query, expected) => expectRewrite(OLD, NEW, query, expected));

  it('is not taken for the fallback of another value', () => {
    const expected = 'sum(quota{resource="cpu"}) or sum(quota{resource="memory"})';
    expectRewrite(OLD, NEW, 'sum(quota_cpu_cores) or sum(quota{resource="memory"})', expected);
  });

  it('is followed when it also gained a label that splits nothing', () => {
    const before = gauge('quota_pods', ['team="a" => 2', 'team="b" => 5']);
    const after = gauge('quota', ['team="a",uid="1",kind="pods" => 3', 'team="b",uid="2",kind="pods" => 5']);
    expectRewrite(before, after, 'max(quota_pods)', 'max(quota{kind="pods"})');
  });

  it('says that the result has more labels', () => {
    expect(fixFile(OLD, NEW, ruleFile(['quota_cpu_cores > 1'])).rewritten).toMatchObject([
      { caveats: ['Its result now also has the labels resource and unit.'] },
    ]);
  });

  it.each([
    ['sum(quota_cpu_cores)', `sum((${CPU} or quota_cpu_cores))`],
    [
      'absent(quota_cpu_cores)',
      '(sum without (resource, unit) (absent(quota{resource="cpu"})) and absent(quota_cpu_cores))',
    ],
  ])('reads both names on request: %s', (query, expected) => {
    expectRewrite(OLD, NEW, query, expected, { bothNames: true });
  });

  it('is followed when the old version served both forms', () => {
    expectRewrite(OLD + NEW.replace(USED, ''), NEW, 'sum(quota_cpu_cores)', 'sum(quota{resource="cpu"})');
  });

  it('is followed in a variable, and next to one', () => {
    const dashboard = (expr, query) =>
      JSON.stringify({
        schemaVersion: 39,
        templating: { list: [{ name: 'team', type: 'query', query, definition: query }] },
        panels: [{ title: 'P', targets: [{ expr }] }],
      });
    const text = dashboard('sum(quota_cpu_cores{team=~"$team"})', 'label_values(quota_cpu_cores, team)');
    expect(fixFile(OLD, NEW, text, {}, 'd.json').text).toBe(
      dashboard('sum(quota{team=~"$team", resource="cpu"})', 'label_values(quota{resource="cpu"}, team)'),
    );
  });

  it.each([
    [{ resource: 'cpus' }, /select nothing/],
    [undefined, /now also holds what quota_memory_bytes held/],
  ])('is left alone when it is declared with the labels %j', (labels, reason) => {
    const renames = [{ metric: 'quota_cpu_cores', to: 'quota', labels }];
    expectLeftAlone(OLD, NEW, 'sum(quota_cpu_cores)', reason, { renames });
  });

  it('is left alone when the target may set the label', () => {
    const after = NEW.replaceAll('resource=', 'service=');
    expectLeftAlone(OLD, after, 'sum(quota_cpu_cores)', /honor_labels/);
  });
});

describe('a label value that became a metric', () => {
  const OLD = counter('cpu', ['mode="busy" => 50', 'mode="idle" => 30', 'mode="guest" => 7'], 'Time by mode.');
  const NEW =
    counter('cpu_total', ['mode="busy" => 50', 'mode="idle" => 30'], 'Time by mode.') +
    counter('cpu_guest_total', [' => 7']);
  const GUEST = 'label_replace(rate(cpu_guest_total[5m]), "mode", "guest", "", "")';

  it.each([
    ['sum(rate(cpu{mode="guest", job="a"}[5m]))', 'sum(rate(cpu_guest_total{job="a"}[5m]))'],
    ['rate(cpu{mode="guest"}[5m]) > 0', `${GUEST} > 0`],
    ['cpu{mode="idle"}', 'cpu_total{mode="idle"}'],
    ['sum(rate(cpu{mode!="idle"}[5m]))', `sum((rate(cpu_total{mode!="idle"}[5m]) or ${GUEST}))`],
    ['absent(cpu)', '(absent(cpu_total) and absent(cpu_guest_total))'],
  ])('%s', (query, expected) => expectRewrite(OLD, NEW, query, expected));

  it('is followed when the rest keeps its name', () => {
    expectRewrite(OLD, NEW.replaceAll('cpu_total', 'cpu'), 'sum(rate(cpu[5m]))', `sum((rate(cpu[5m]) or ${GUEST}))`);
  });

  it('can be declared, also into another label value', () => {
    const after = NEW.replace('cpu_guest_total{}', 'cpu_guest_total{mode="user"}');
    expectLeftAlone(OLD, after, 'sum(cpu{mode="guest"})', /would select nothing/);
    const renames = [{ metric: 'cpu', where: { mode: 'guest' }, to: 'cpu_guest_total', labels: { mode: 'user' } }];
    expectRewrite(OLD, after, 'sum(cpu{mode="guest"})', 'sum(cpu_guest_total{mode="user"})', { renames });
    expectRewrite(OLD, after, 'sum(cpu{mode="idle"})', 'sum(cpu_total{mode="idle"})', { renames });
  });
});

describe('a declared rescaling', () => {
  const OLD = gauge('lag_ms', [' => 2500']) + histogram('wait_ms', ['100', '500', '1000']);
  const NEW = gauge('lag_seconds', [' => 2.5']) + histogram('wait_seconds', ['0.1', '0.5', '1']);
  const renames = ['lag', 'wait'].map((name) => ({ metric: `${name}_ms`, to: `${name}_seconds` }));
  const options = { renames, prometheus: '2' };

  it.each([
    ['lag_ms > 1000', 'lag_seconds * 1000 > 1000'],
    ['5 / lag_ms offset 1h', '5 / (lag_seconds offset 1h * 1000)'],
    ['max_over_time(lag_ms[5m]) / 1000', 'max_over_time(lag_seconds[5m])'],
    ['max_over_time(lag_ms[1h:1m])', 'max_over_time((lag_seconds * 1000)[1h:1m])'],
    ['stdvar_over_time(lag_ms[5m])', 'stdvar_over_time(lag_seconds[5m]) * 1000000'],
    ['changes(lag_ms[5m])', 'changes(lag_seconds[5m])'],
    ['wait_ms_sum / wait_ms_count', 'wait_seconds_sum * 1000 / wait_seconds_count'],
    ['sum(wait_ms_bucket{le="500"})', 'sum(wait_seconds_bucket{le="0.5"})'],
    [
      'histogram_quantile(0.9, sum by (le) (rate(wait_ms_bucket[5m]))) > 200',
      'histogram_quantile(0.9, sum by (le) (rate(wait_seconds_bucket[5m]))) * 1000 > 200',
    ],
  ])('%s', (query, expected) => expectRewrite(OLD, NEW, query, expected, options));

  it('reads both names on request', () => {
    expectRewrite(OLD, NEW, 'lag_ms > 9', '(lag_seconds * 1000 or lag_ms) > 9', { ...options, bothNames: true });
  });

  it('converts a quantile of recorded buckets, or leaves both rules alone', () => {
    const rule = { record: 'r', expr: 'sum by (le) (wait_ms_bucket)' };
    expect(fixFile(OLD, NEW, ruleFile([rule, 'histogram_quantile(0.5, r)']), options).exprs).toEqual([
      'sum by (le) (wait_seconds_bucket)',
      'histogram_quantile(0.5, r) * 1000',
    ]);
    expect(fixFile(OLD, NEW, ruleFile([rule, 'r{le="100"}']), options).files).toEqual([]);
  });

  it.each([
    ['sum by (le) (wait_ms_bucket)', /shows the bucket bounds/],
    ['wait_ms_bucket{le="1"}', /no single bucket/],
    ['histogram_fraction(0, 100, wait_ms_bucket)', /converted by hand/],
  ])('leaves %s alone', (query, reason) => expectLeftAlone(OLD, NEW, query, reason, options));

  it('needs a factor when the names do not give one', () => {
    const [before, after] = [gauge('read_sectors', [' => 500']), gauge('read_bytes', [' => 256000'])];
    const rename = { metric: 'read_sectors', to: 'read_bytes' };
    expectLeftAlone(before, after, 'read_sectors < 9', /multiplied by 512.*"factor"/, { renames: [rename] });
    expectRewrite(before, after, 'read_sectors < 9', 'read_bytes / 512 < 9', { renames: [{ ...rename, factor: 512 }] });
    expectRewrite(before, after, 'read_sectors < 9', 'read_bytes < 9', { renames: [{ ...rename, factor: 1 }] });
  });

  it('is not assumed when only the name was corrected', () => {
    expectLeftAlone(OLD, NEW.replace('2.5', '2500'), 'lag_ms > 1', /unit changed/, options);
  });

  it('is left alone under the same name, where a second run would rescale again', () => {
    const declared = { renames: [{ metric: 'lag', to: 'lag', factor: 0.001 }] };
    expectLeftAlone(gauge('lag', [' => 2500']), gauge('lag', [' => 2.5']), 'lag > 1000', /another unit/, declared);
  });
});
