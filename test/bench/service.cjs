// An Express service with the usual metrics middleware. It tells its parent its port, and its CPU time when asked.

const express = require('express');
const client = require('prom-client');

const labelNames = ['method', 'route', 'status'];
const duration = new client.Histogram({ name: 'http_request_duration_seconds', help: 'Request time.', labelNames });
const requests = new client.Counter({ name: 'http_requests_total', help: 'Requests.', labelNames });
const inFlight = new client.Gauge({ name: 'http_requests_in_flight', help: 'Requests being served.' });
client.collectDefaultMetrics();

const app = express();
app.get('/metrics', async (_, response) => {
  response.type(client.register.contentType).end(await client.register.metrics());
});
app.use((request, response, next) => {
  const end = duration.startTimer({ method: request.method });
  inFlight.inc();
  response.on('finish', () => {
    inFlight.dec();
    end({ route: request.path, status: response.statusCode });
    requests.inc({ method: request.method, route: request.path, status: response.statusCode });
  });
  next();
});
app.get('/items/:id', (request, response) => response.json({ id: request.params.id, stock: 3 }));

const server = app.listen(0, '127.0.0.1', () => process.send(server.address().port));
process.on('message', () => process.send(process.cpuUsage()));
process.on('disconnect', () => process.exit());
