import { describe, expect, it } from 'vitest';
import { declared, read } from './services.js';

const gauge = (name: string, more = '') => `new Gauge({ name: '${name}', help: 'h', ${more} });`;
const manifest = (content: object) => JSON.stringify(content);

describe('prom-client registries', () => {
  it('adds default labels to the metrics of their registry alone', () => {
    const service = `const own = new client.Registry(); own.setDefaultLabels({ app: 'shop' });
      const make = (name, registry) => new Gauge({ name, help: 'h', registers: [registry] });
      make('given', own); make('other', new client.Registry()); ${gauge('global')}
      const late = ${gauge('late', 'registers: []')} own.registerMetric(late);`;
    expect(declared(service)).toEqual(['gauge given{app}', 'gauge global{}', 'gauge late{app}', 'gauge other{}']);
  });

  it('keeps the default labels of one service from the others in a monorepo', () => {
    const service = {
      'a/package.json': manifest({ name: 'a' }),
      'a/main.js': `client.register.setDefaultLabels({ app: 'a' }); ${gauge('a')}`,
      'b/package.json': manifest({ name: 'b' }),
      'b/main.js': gauge('b'),
    };
    expect(declared(service)).toEqual(['gauge a{app}', 'gauge b{}']);
  });

  it('gives counters their suffix on an OpenMetrics registry', () => {
    const service = `client.register.setContentType(client.Registry.OPENMETRICS_CONTENT_TYPE); new Counter({ name: 'jobs', help: 'h' });`;
    expect(declared(service)).toEqual(['counter jobs_total{}']);
  });

  it.each(['@prometheus-io/client', '@platformatic/prom-client', 'prombridge/prom-client'])('knows %s', (library) => {
    const service = `import { Counter as Made } from '${library}'; const options = { name: 'jobs', help: 'h' }; new Made(options);`;
    expect(declared(service)).toEqual(['counter jobs{}']);
  });

  it('still declares a metric that a feature flag turns off', () => {
    expect(declared(`const config = { on: false }; if (config.on) ${gauge('up')}`)).toEqual(['gauge up{}']);
  });
});

describe('prombridge', () => {
  it('follows views and naming modes', () => {
    const service = `import { Registry } from 'prombridge';
      const registry = new Registry({ naming: { legacy: ['shop_old'], dual: ['both'] } });
      function setUp(view) { view.counter({ name: 'old', help: 'h' }); view.info({ name: 'build', help: 'h', labelNames: ['v'] }); }
      setUp(registry.withPrefix('shop').withLabels({ zone: 'a' }).scope());
      for (const name of ['both', 'jobs']) registry.counter({ name, help: 'h' });
      registry.counter({ name: 'own', help: 'h', naming: 'legacy' });`;
    expect(declared(service)).toEqual([
      ...['counter both{}', 'counter both_total{}', 'counter jobs_total{}', 'counter own{}'],
      ...['info shop_build_info{v,zone}', 'counter shop_old{zone}'],
    ]);
  });

  it('applies a bridge to the metrics of the old registry', () => {
    const service = `import { Registry, fromPromClient } from 'prombridge';
      new Registry().withPrefix('x').register(fromPromClient(client.register, { exclude: [/^gone/] }));
      new Counter({ name: 'jobs', help: 'h' }); ${gauge('gone_now')}`;
    expect(declared(service)).toEqual(['counter x_jobs_total{}']);
  });

  it('does not guess the names on a view that cannot be traced', () => {
    const { families, unresolved } = read(
      `import type { View } from 'prombridge'; export const setUp = (view: View) => view.counter({ name: 'jobs', help: 'h' });`,
    );
    expect([families, unresolved.map(({ name }) => name)]).toEqual([[], ['*jobs*']]);
  });
});

describe('frameworks and wrappers', () => {
  it('reads NestJS providers with the prefix and labels of their module', () => {
    const service = `import { PrometheusModule, makeCounterProvider, makeGaugeProvider } from '@willsoto/nestjs-prometheus';
      @Module({
        imports: [PrometheusModule.register({ customMetricPrefix: 'shop', defaultLabels: { app: 'a' }, defaultMetrics: { enabled: false } })],
        providers: [makeCounterProvider({ name: 'jobs', help: 'h' }), ...[{ name: 'depth', help: 'h' }].map(makeGaugeProvider)],
      }) export class App {}`;
    expect(declared(service)).toEqual(['gauge shop_depth{app}', 'counter shop_jobs{app}']);
  });

  it('follows injected services by their types', () => {
    const service = `class Settings { @Env('PREFIX') prefix: string = 'shop_'; } class All { @Nested metrics: Settings; }
      @Injectable() class Metrics { constructor(private readonly config: All) {}
        make(name: string) { return new Gauge({ name: this.config.metrics.prefix + name, help: 'h' }); } }
      @Injectable() class Mail { constructor(@Inject(TOKEN) metrics: Metrics) { metrics.make('up'); } }`;
    expect(declared(service)).toEqual(['gauge shop_up{}']);
  });

  it.each([
    `process.env.PREFIX ?? 'shop_'`,
    `process.env.npm_package_name + '_'`,
    `options.prefix || 'shop_'`,
    `({ prefix: 'shop_', ...options }).prefix`,
    `require('lodash').merge({}, { metrics: { prefix: 'shop_' } }, options).metrics.prefix`,
    `options.configService.get('PREFIX', 'shop_')`,
    `(() => { const config = require('convict')({ prefix: { default: 'shop_' } }); return config.get('prefix'); })()`,
  ])('takes the default of the setting %s', (prefix) => {
    const service = {
      'package.json': manifest({ name: 'shop', dependencies: { lodash: '4', convict: '6' } }),
      'main.js': `exports.start = (options) => new Gauge({ name: (${prefix}) + 'up', help: 'h' });`,
    };
    expect(declared(service)).toEqual(['gauge shop_up{}']);
  });

  it('reads the options that are given to a wrapper in a dependency', () => {
    const service = {
      'package.json': manifest({ dependencies: { toolkit: '1' } }),
      'main.js': `const { metrics, cli } = require('toolkit'); metrics.createCounter({ name: 'a', help: 'h', labelNames: ['x'] });
        metrics.create('Gauge', { name: 'b', help: 'h' }); cli.option({ name: 'verbose', help: 'Say more.' });`,
    };
    expect([declared(service), read(service).unresolved]).toEqual([['counter a{x}', 'gauge b{}'], []]);
  });

  it('follows tsconfig paths and workspace packages, and leaves out what other services declare', () => {
    const service = {
      'tsconfig.base.json': '{ /* shared */ "compilerOptions": { "paths": { "~/*": ["./apps/shop/src/*"] }, } }',
      'apps/shop/tsconfig.json': manifest({ extends: '../../tsconfig.base' }),
      'apps/shop/package.json': manifest({ name: 'shop', dependencies: { '@org/metrics': 'workspace:*' } }),
      'apps/shop/src/names.ts': `export const UP = 'up';`,
      'apps/shop/src/main.ts': `import { make } from '@org/metrics'; import { UP } from '~/names'; make(UP);`,
      'apps/other/main.ts': `import { make } from '@org/metrics'; make('other');`,
      'libs/metrics/package.json': manifest({
        name: '@org/metrics',
        exports: { '.': { import: './dist/esm/index.js' } },
      }),
      'libs/metrics/src/index.ts': `export const make = (name) => new Gauge({ name: 'org_' + name, help: 'h' });`,
    };
    expect(declared(service, {}, 'apps/shop')).toEqual(['gauge org_up{}']);
  });

  it('leaves out tests, builds and vendored code', () => {
    const left = [
      'a.test.ts',
      'a.spec.js',
      'test/a.js',
      'src/__mocks__/a.js',
      'dist/a.js',
      'pkg/build/a.js',
      'vendor/a.js',
      'a.min.js',
    ];
    const kept = ['src/build/a.js', 'src/latest.js', 'lib/a.js'];
    const service = Object.fromEntries([...left, ...kept].map((path) => [path, gauge(path.replace(/\W/g, '_'))]));
    const { declarations } = read({ ...service, 'lib/b.js': `${gauge('compiled')}\n//# sourceMappingURL=b.js.map\n` });
    expect([...declarations.values()].map(({ file }) => file).sort()).toEqual(kept.sort());
  });
});
