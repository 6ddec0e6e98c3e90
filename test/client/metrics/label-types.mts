// Compiled against the built package by test/docs/examples.test.ts, and never run.

import { type Counter, defineMetric, MetricStore, Registry } from 'prombridge';

const registry = new Registry();
const options = { name: 'm', help: '', labelNames: ['region', 'status'] as const };

const counter = registry.counter({ name: 'm', help: '', labelNames: ['region', 'status'] });
counter.inc({ region: 'eu', status: 200 }, 2, { trace: 'a' });
counter.inc({ status: true });
counter.labels('eu', 200).inc();
counter.inc({ labels: { region: 'eu' }, value: 1 });
export const named: Counter<'region' | 'status'> = counter;
// @ts-expect-error -- misspelled
counter.inc({ regoin: 'eu' });
// @ts-expect-error -- one right and one misspelled
counter.inc({ region: 'eu', stauts: 200 }, 2);
// @ts-expect-error -- misspelled
counter.labels({ regoin: 'eu' });
// @ts-expect-error -- misspelled
counter.remove({ regoin: 'eu' });
// @ts-expect-error -- misspelled
counter.inc({ labels: { regoin: 'eu' } });
// @ts-expect-error -- it has no labels
registry.counter({ name: 'm', help: '' }).inc({ region: 'eu' });

registry.gauge({
  ...options,
  collect() {
    this.set({ region: 'eu' }, 1);
    // @ts-expect-error -- misspelled
    this.set({ regoin: 'eu' }, 1);
  },
});

// @ts-expect-error -- misspelled
registry.histogram(options).observe({ regoin: 'eu' }, 1);
// @ts-expect-error -- misspelled
registry.summary(options).startTimer({ region: 'eu' })({ stauts: 200 });
// @ts-expect-error -- misspelled
registry.withPrefix('p').scope().info(options).set({ regoin: 'eu' });

const breaker = registry.stateSet({ ...options, states: ['open', 'closed'] });
breaker.set({ region: 'eu' }, ['open']);
// @ts-expect-error -- no such state
breaker.set('ajar');

const defined = defineMetric({ type: 'gauge', ...options });
new MetricStore().add(defined, { region: 'eu' }, 1n);
// @ts-expect-error -- misspelled
new MetricStore().add(defined, { regoin: 'eu' }, 1);

// What compiles against prom-client's typings compiles here.

type OldLabels<Name extends string> = Partial<Record<Name, string | number>>;

export function generic<Name extends string>(labelNames: Name[], labels: OldLabels<Name>): void {
  const histogram = registry.histogram({ name: 'm', help: '', labelNames });
  histogram.labels(labels).observe(1);
  histogram.startTimer(labels)(labels);
  histogram.remove(labels);
}

declare const anyLabels: Record<string, string>;
declare const traceId: string | undefined;
const unlabelled = registry.histogram({ name: 'm', help: '', registers: [], enableExemplars: true });
unlabelled.observe(anyLabels, 1);
unlabelled.observe({ value: 1, exemplarLabels: { traceId } });
export const end: (labels?: OldLabels<string>, exemplar?: OldLabels<string>) => number = unlabelled.startTimer();
registry.gauge({ name: 'm', help: '', enableExemplars: false });

interface DefaultLabels {
  app: string;
}
declare const defaults: DefaultLabels;
registry.withLabels(defaults);
