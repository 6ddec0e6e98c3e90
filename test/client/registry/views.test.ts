import client from 'prom-client';
import { describe, expect, it } from 'vitest';
import { constantFamily, fromPromClient, Registry } from '../../../src/index.js';
import { runScript } from '../../run-script.js';
import { storedSeries } from '../../stored-series.js';

const help = 'Help.';
const served = async (registry) => storedSeries(await registry.metrics());

describe('contexts', () => {
  it('nest prefixes and labels, over metrics, collectors and adapters', async () => {
    const old = new client.Registry();
    new client.Counter({ name: 'hits', help, labelNames: ['a'], registers: [old] }).inc({ a: 'x' });
    const registry = new Registry({ naming: { default: 'standard', legacy: ['app_db_hits'] } });
    const view = registry.withPrefix('app_').withLabels({ env: 'prod' }).withPrefix('db').withLabels({ shard: 2 });
    view.stateSet({ name: 'mode', help, states: ['on'] });
    view.register(fromPromClient(old));
    view.register({ collect: () => [constantFamily({ type: 'gauge', name: 'g', help, series: [{ value: 1 }] })] });
    expect([registry.prefix, view.prefix]).toEqual(['', 'app_db']);
    const expected = {
      'app_db_g{env="prod",shard="2"}': 1,
      'app_db_hits{a="x",env="prod",shard="2"}': 1,
      'app_db_mode{app_db_mode="on",env="prod",shard="2"}': 0,
    };
    expect([await served(registry), await served(registry)]).toEqual([expected, expected]);
    expect((await registry.gather())[1].declared.labelNames).toEqual(['env', 'shard', 'a']);
  });

  it('make one family of one name under different label values', async () => {
    const registry = new Registry();
    for (const epoch of [6, 5]) registry.withLabels({ epoch }).gauge({ name: 'g', help }).set(epoch);
    expect(await registry.metrics()).toBe('# HELP g Help.\n# TYPE g gauge\ng{epoch="5"} 5\ng{epoch="6"} 6\n');
  });

  it.each([
    [
      'the same name and labels',
      (r) => r.withLabels({ env: 'a' }).counter({ name: 'c_total', help }),
      /is already registered/,
    ],
    [
      'the same name after naming',
      (r) => r.withLabels({ env: 'b' }).counter({ name: 'c', help }),
      /"c_total" under .* and counter "c" /,
    ],
    [
      'another type',
      (r) => r.withLabels({ env: 'b' }).gauge({ name: 'c_total', help }),
      /would both be served as "c_total"/,
    ],
    [
      'a declared label',
      (r) => r.withLabels({ env: 'b' }).gauge({ name: 'g', help, labelNames: ['env'] }),
      /"env", which withLabels\(\) already sets/,
    ],
    [
      'a label that a twin has fixed',
      (r) => r.counter({ name: 'c_total', help, labelNames: ['env'] }),
      /could write the same series/,
    ],
    ["a histogram's sample", (r) => r.gauge({ name: 'h_count', help }), /histogram "h" and gauge "h_count"/],
    [
      'le on a histogram',
      (r) => r.withLabels({ le: 1 }).histogram({ name: 'other', help }),
      /sets the label "le" itself/,
    ],
    ['a label set twice', (r) => r.withLabels({ a: 1 }).withLabels({ a: 2 }), /an outer view has already set it/],
    ['an invalid prefix', (r) => r.withPrefix('a.b'), /"a.b" cannot be a prefix/],
    ['a reserved prefix', (r) => r.withPrefix('__a'), /reserves names/],
    ['an invalid label', (r) => r.withLabels({ 'a-b': 1 }), /"a-b" cannot be a label/],
  ])('refuse %s when registering', async (_, register, message) => {
    const registry = new Registry({ naming: 'standard' });
    registry.withLabels({ env: 'a' }).counter({ name: 'c_total', help });
    registry.histogram({ name: 'h', help });
    const before = await registry.metrics();
    expect(() => register(registry)).toThrow(message);
    expect(await registry.metrics()).toBe(before);
  });

  it("do not overwrite a collector's own label", async () => {
    const registry = new Registry();
    const series = [{ labels: { env: 'dev' }, value: 1 }];
    registry
      .withLabels({ env: 'prod' })
      .register({ collect: () => [constantFamily({ type: 'gauge', name: 'g', help, series })] });
    await expect(registry.metrics()).rejects.toThrow(/collector \(#1\) failed: g\{env="dev"\} has the label "env"/);
  });
});

describe('scopes', () => {
  it('take their metrics, collectors and views with them, and free the names', async () => {
    const registry = new Registry();
    const scope = registry.withLabels({ epoch: 5 }).scope();
    const inner = scope.withPrefix('engine').scope();
    const votes = inner.counter({ name: 'votes_total', help });
    scope.register({ collect: () => [constantFamily({ type: 'gauge', name: 'g', help, series: [{ value: 1 }] })] });
    registry.withPrefix('engine').withLabels({ epoch: 6 }).counter({ name: 'votes_total', help });
    expect(scope.scope()).toBe(scope);
    expect(Object.keys(await served(registry))).toHaveLength(3);

    inner.dispose();
    votes.inc();
    expect(await served(registry)).toEqual({ 'engine_votes_total{epoch="6"}': 0 });
    for (const view of [scope, inner, scope.withLabels({ a: 1 })]) {
      expect(() => view.gauge({ name: 'late', help })).toThrow(/PROMBRIDGE_SCOPE_DISPOSED/);
      expect(() => view.register({ collect: () => [] })).toThrow(/PROMBRIDGE_SCOPE_DISPOSED/);
    }
    registry.withPrefix('engine').withLabels({ epoch: 5 }).counter({ name: 'votes_total', help }).inc(2);
    scope.dispose();
    expect(await served(registry)).toHaveProperty(['engine_votes_total{epoch="5"}'], 2);
  });

  it('end with a using block', async () => {
    const registry = new Registry();
    {
      using scope = registry.scope();
      scope.gauge({ name: 'g', help });
      expect(await served(registry)).toEqual({ g: 0 });
    }
    expect(await registry.metrics()).toBe('');
  });

  it('leave the heap flat after 100,000 have come and gone', () => {
    const growth = runScript(`
      const registry = new prombridge.Registry();
      const shared = { collect: () => [] };
      async function churn(from, to) {
        for (let id = from; id < to; id++) {
          const scope = registry.withLabels({ id }).scope();
          scope.counter({ name: 'votes_total', help: 'Votes.', labelNames: ['a'] }).inc({ a: id });
          scope.withPrefix('p' + id).histogram({ name: 'h', help: 'H.' }).observe(1);
          scope.register(shared);
          if (id % 500 === 0) await registry.metrics();
          scope.dispose();
        }
        gc();
        return process.memoryUsage().heapUsed;
      }
      const warm = await churn(0, 10000);
      console.log((await churn(10000, 110000)) - warm);`);
    // One pointer kept per scope would be 800,000 bytes.
    expect(Number(growth)).toBeLessThan(400_000);
  });
});
