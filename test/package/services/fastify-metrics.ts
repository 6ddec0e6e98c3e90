import fastify from 'fastify';
import metricsPlugin from 'fastify-metrics';
import { Counter } from 'prom-client';
import { printAndExit, visit } from './visit.js';

async function main() {
  const app = fastify();
  await app.register(metricsPlugin, { endpoint: '/metrics', clearRegisterOnInit: true });
  const orders = new Counter({ name: 'orders_total', help: 'Orders read.' });
  new app.metrics.client.Gauge({ name: 'open_carts', help: 'Carts.' }).set(1);
  app.get('/orders/:id', async () => (orders.inc(), 'ok'));
  await app.listen({ port: 0, host: '127.0.0.1' });
  return visit(app.server);
}
void main().then(printAndExit);
