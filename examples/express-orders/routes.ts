import express, { type ErrorRequestHandler, type Express } from 'express';
import type { RequestScopes } from 'tenon-di/express';
import * as v from 'valibot';
import type container from './container.ts';
import { Refusal } from './refusal.ts';

const NewOrder = v.object({
  item: v.pipe(v.string(), v.regex(/^[\w -]{1,50}$/)),
  quantity: v.pipe(v.number(), v.integer(), v.minValue(1), v.maxValue(1000)),
});

export function createRoutes({ handle }: RequestScopes<typeof container>): Express {
  const routes = express();

  routes.get(
    '/orders',
    handle(async ({ orders }, _req, res) => res.json(await orders.list())),
  );

  routes.post(
    '/orders',
    express.json(),
    handle(async ({ orders }, req, res) => {
      if (!v.is(NewOrder, req.body)) throw new Refusal(400, 'Send an item, and a quantity from 1 to 1000.');
      res.status(201).json(await orders.place(req.body.item, req.body.quantity));
    }),
  );

  return routes.use(sendError);
}

const sendError: ErrorRequestHandler = (error, _req, res, _next) => {
  // A refusal has a status, and so has Express's own complaint about a body.
  if (error.status < 500) return res.status(error.status).json({ error: error.message });
  console.error(error);
  return res.status(500).json({ error: 'Something went wrong.' });
};
