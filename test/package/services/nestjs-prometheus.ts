import 'reflect-metadata';
import { Controller, Get, Module } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import {
  InjectMetric,
  makeCounterProvider,
  makeHistogramProvider,
  PrometheusModule,
} from '@willsoto/nestjs-prometheus';
import { Counter, Gauge, Histogram } from 'prom-client';
import { printAndExit, visit } from './visit.js';

@Controller('orders')
class Orders {
  private readonly carts = new Gauge({ name: 'open_carts', help: 'Carts.' });

  constructor(
    @InjectMetric('orders_total') private readonly orders: Counter,
    @InjectMetric('order_seconds') private readonly seconds: Histogram<'step'>,
  ) {}

  @Get(':id')
  read() {
    this.orders.inc();
    this.carts.inc();
    this.seconds.startTimer()({ step: 'read' });
    return 'ok';
  }
}

@Module({
  imports: [PrometheusModule.register({ defaultLabels: { service: 'shop' } })],
  controllers: [Orders],
  providers: [
    makeCounterProvider({ name: 'orders_total', help: 'Orders read.' }),
    makeHistogramProvider({ name: 'order_seconds', help: 'Time per order.', labelNames: ['step'] }),
  ],
})
class Shop {}

void NestFactory.create(Shop, { logger: false })
  .then((app) => app.listen(0, '127.0.0.1'))
  .then(visit)
  .then(printAndExit);
