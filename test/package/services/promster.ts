import { createMiddleware, getContentType, getSummary, signalIsUp } from '@promster/express';
import express from 'express';
import * as client from 'prom-client';
import { printAndExit, visit } from './visit.js';

const orders = new client.Counter({ name: 'orders_total', help: 'Orders read.' });

const app = express();
app.use(createMiddleware({ app, options: { metricPrefix: '', detectKubernetes: false } }));
signalIsUp();
app.get('/orders/:id', (_, response) => {
  orders.inc();
  response.send('ok');
});
app.get('/metrics', async (_, response) => {
  response.type(getContentType()).send(await getSummary());
});
void visit(app.listen(0, '127.0.0.1')).then(printAndExit);
