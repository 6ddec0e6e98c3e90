// Only compiled, once against the drop-in and once against prom-client.
import * as real from 'prom-client';
import { fromPromClient, metricsHandler, Registry as Native, shareMetrics, toPromClient } from 'prombridge';
import client, { Counter, Gauge, Histogram, register, Registry, Summary } from 'prombridge/prom-client';
import type * as types from 'prombridge/prom-client';

const jobs = new Counter({
  name: 'jobs',
  help: 'Jobs.',
  labelNames: ['queue'] as const,
  collect() {
    this.inc({ queue: 1 });
  },
});
// @ts-expect-error -- not a label of this counter
jobs.inc({ other: 'x' });
// @ts-expect-error -- private, so code that reads it has this comment
void jobs.hashMap;

// A shared configuration fits every class, and its callback may use any member of `this`.
const shared: types.MetricConfiguration<'queue'> = {
  name: 'waiting',
  help: 'Waiting.',
  collect() {
    this.set(Object.keys(this.hashMap).length);
  },
};
export const fromShared = [new Gauge(shared), new Counter(shared), new real.Gauge(shared)];

export class Queue extends Gauge<'queue'> {
  private readonly name = 'mail';
  collect(): void {
    this.labels(this.name).set(1);
  }
}

const registry: client.Registry<client.OpenMetricsContentType> = new Registry<types.OpenMetricsContentType>();
registry.setContentType(Registry.OPENMETRICS_CONTENT_TYPE);
client.collectDefaultMetrics({ register: registry, prefix: 'a_' });
export const found = register.getSingleMetric('jobs') as Counter<'queue'>;
export const narrowed = (metric: types.Metric) => metric instanceof Histogram && metric.zero({});
export const isCounter = (metric: types.MetricObject) => metric.type === client.MetricType.Counter;
export const pushed = new client.Pushgateway('', { timeout: 1 }, register).push({ jobName: 'a' });
export const merged: Promise<string> = new client.AggregatorRegistry().clusterMetrics();
export type Names = [
  Counter.Internal,
  Gauge.Internal<'a'>,
  Histogram.Internal<'a'>,
  Histogram.Config,
  Summary.Internal<'a'>,
  Summary.Config,
  client.Pushgateway.Parameters,
  types.Aggregator,
  types.Collector,
  types.CollectFunction<Counter>,
  types.LabelValues<'a'>,
  types.MetricObjectWithValues<types.MetricValueWithName<'a'>>,
  types.MetricConfiguration<'a'>,
  types.IncreaseDataWithExemplar<'a'>,
  types.ObserveDataWithExemplar<'a'>,
];

// A value of one library is accepted wherever the other's is.
type Ours = [Registry, Counter<'a'>, Gauge<'a'>, Histogram<'a'>, Summary<'a'>, types.HistogramConfiguration<'a'>];
type Theirs = [
  real.Registry,
  real.Counter<'a'>,
  real.Gauge<'a'>,
  real.Histogram<'a'>,
  real.Summary<'a'>,
  real.HistogramConfiguration<'a'>,
];
export const toTheirs = (ours: Ours): Theirs => ours;
export const toOurs = (theirs: Theirs): Ours => theirs;
export const library: Omit<typeof real, 'default'> = client;

new Native().register(fromPromClient(register));
toPromClient(new Native(), register);
shareMetrics(new Native());
metricsHandler(register); // drop-in only
client.joinGlobalRegistries(real); // drop-in only
client.joinGlobalRegistries(real.register); // drop-in only
// @ts-expect-error -- it must be wrapped first
metricsHandler(real.register);
