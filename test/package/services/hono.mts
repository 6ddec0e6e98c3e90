import { prometheus } from '@hono/prometheus';
import { Hono } from 'hono';
import { Counter, Registry } from 'prom-client';

const registry = new Registry();
const orders = new Counter({ name: 'orders_total', help: 'Orders read.', registers: [registry] });
const { printMetrics, registerMetrics } = prometheus({ registry, collectDefaultMetrics: true });

const app = new Hono();
app.use('*', registerMetrics);
app.get('/metrics', printMetrics);
app.get('/orders/:id', (context) => (orders.inc(), context.text('ok')));

for (const path of ['/orders/1', '/orders/2', '/missing']) await app.request(path);
console.log(await (await app.request('/metrics')).text());
