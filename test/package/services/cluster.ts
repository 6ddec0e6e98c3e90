import cluster from 'node:cluster';
import { once } from 'node:events';
import express from 'express';
import promBundle from 'express-prom-bundle';
import { AggregatorRegistry, collectDefaultMetrics, Counter, Gauge, Histogram } from 'prom-client';
import { printAndExit, visit } from './visit.js';

if (cluster.isPrimary) {
  const app = express();
  app.get('/metrics', promBundle.clusterMetrics());
  void Promise.all([cluster.fork(), cluster.fork()].map((worker) => once(worker, 'message')))
    .then(() => visit(app.listen(0, '127.0.0.1')))
    .then(printAndExit);
} else {
  new AggregatorRegistry();
  collectDefaultMetrics();
  new Counter({ name: 'orders_total', help: 'Orders read.' }).inc();
  new Histogram({ name: 'order_seconds', help: 'Time per order.' }).observe(0.2);
  new Gauge({ name: 'highest_worker_count', help: 'The highest id.', aggregator: 'max' }).set(cluster.worker?.id ?? 0);
  process.send?.('ready');
}
