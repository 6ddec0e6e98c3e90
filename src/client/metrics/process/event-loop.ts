import type { IntervalHistogram } from 'node:perf_hooks';
import type { Aggregator, MetricFamily } from '../../../model/family.js';
import { reading } from './readings.js';

interface Statistic {
  readonly name: string;
  readonly help: string;
  readonly aggregator: Aggregator;
  readonly read: (delays: IntervalHistogram) => number;
}

function statistic(name: string, kind: string, aggregator: Aggregator, read: Statistic['read']): Statistic {
  const help = `${kind} delay of the event loop since the previous read, in seconds.`;
  return { name: `nodejs_eventloop_lag_${name}_seconds`, help, aggregator, read };
}

const STATISTICS = [
  statistic('min', 'Shortest', 'min', (delays) => delays.min),
  statistic('max', 'Longest', 'max', (delays) => delays.max),
  statistic('mean', 'Mean', 'average', (delays) => delays.mean),
  statistic('stddev', 'Standard deviation of the', 'average', (delays) => delays.stddev),
  statistic('p50', 'Median', 'average', (delays) => delays.percentile(50)),
  statistic('p90', '90th percentile of the', 'average', (delays) => delays.percentile(90)),
  statistic('p99', '99th percentile of the', 'average', (delays) => delays.percentile(99)),
];

/** The event loop's delay between one read and the next. */
export class EventLoopDelay {
  private lagSeconds = 0;
  private seconds: readonly number[] = [];

  constructor(private readonly delays: IntervalHistogram) {
    delays.enable();
  }

  read(): MetricFamily[] {
    // With no sample since the last read, Node reports NaN and 2^63. The previous values are served instead.
    if (this.delays.count > 0) {
      this.seconds = STATISTICS.map(({ read }) => read(this.delays) / 1e9);
      this.delays.reset();
    }
    // The lag is measured now and served by the next read, which keeps this one synchronous.
    const start = process.hrtime.bigint();
    setImmediate(() => (this.lagSeconds = Number(process.hrtime.bigint() - start) / 1e9));

    const help = 'Seconds that one turn of the event loop took after the previous read.';
    return [
      reading('nodejs_eventloop_lag_seconds', help, this.lagSeconds, 'average'),
      ...STATISTICS.map(({ name, help, aggregator }, i) => reading(name, help, this.seconds[i] ?? 0, aggregator)),
    ];
  }

  stop(): void {
    this.delays.disable();
  }
}
