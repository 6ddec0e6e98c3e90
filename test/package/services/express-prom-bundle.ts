import express from 'express';
import promBundle from 'express-prom-bundle';
import client from 'prom-client';
import { printAndExit, visit } from './visit.js';

const orders = new client.Counter({ name: 'orders_total', help: 'Orders read.' });
client.register.setDefaultLabels({ service: 'shop' });

const app = express();
app.use(
  promBundle({
    includeMethod: true,
    includePath: true,
    promRegistry: client.register,
    promClient: { collectDefaultMetrics: {} },
  }),
);
app.get('/orders/:id', (_, response) => {
  orders.inc();
  response.send('ok');
});
void visit(app.listen(0, '127.0.0.1')).then(printAndExit);
