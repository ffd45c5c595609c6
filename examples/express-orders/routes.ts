import express, { type ErrorRequestHandler, type Express } from 'express';
import type { RequestScopes } from 'tenon-di/express';
import * as v from 'valibot';
import type { Health } from './health.ts';
import type { Worker } from './receipts/worker.ts';
import { Refusal } from './refusal.ts';
import type { App } from './shops.ts';

const NewOrder = v.object({
  item: v.pipe(v.string(), v.regex(/^[\w -]{1,50}$/)),
  quantity: v.pipe(v.number(), v.integer(), v.minValue(1), v.maxValue(1000)),
});

export function createRoutes({ handle }: RequestScopes<App>, worker: Worker, health: Health): Express {
  const routes = express();

  routes.get('/health', async (_req, res) => {
    const checks = await health();
    res.status(Object.values(checks).every(Boolean) ? 200 : 503).json(checks);
  });

  routes.get(
    '/orders',
    handle(async ({ orders }, _req, res) => res.json(await orders.list())),
  );

  routes.post(
    '/orders',
    express.json(),
    handle(async ({ orders, shop, user }, req, res) => {
      if (!v.is(NewOrder, req.body)) throw new Refusal(400, 'Send an item, and a quantity from 1 to 1000.');
      const order = await orders.place(req.body.item, req.body.quantity);
      worker.add({ shopId: shop.id, user, order });
      res.status(201).json(order);
    }),
  );

  return routes.use(sendError);
}

const sendError: ErrorRequestHandler = (error, _req, res, _next) => {
  // A refusal has a status, and so has Express's own complaint about a body. The pool gives a refusal as a cause.
  const { status, message } = error.cause instanceof Refusal ? error.cause : error;
  if (status < 500) return res.status(status).json({ error: message });
  console.error(error);
  return res.status(500).json({ error: 'Something went wrong.' });
};
