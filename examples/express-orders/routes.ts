import express, { type ErrorRequestHandler, type Express } from 'express';
import type { RequestScopes } from 'tenon-di/express';
import * as v from 'valibot';
import type { Health } from './health.ts';
import { Refusal } from './refusal.ts';
import type { App } from './shops.ts';

const Name = v.pipe(v.string(), v.regex(/^[\w -]{1,50}$/));
const NewOrder = v.object({
  item: Name,
  quantity: v.pipe(v.number(), v.integer(), v.minValue(1), v.maxValue(1000)),
  coupon: v.optional(Name),
});

export function createRoutes({ handle }: RequestScopes<App>, health: Health): Express {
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
    handle(async ({ orders }, req, res) => {
      if (!v.is(NewOrder, req.body))
        throw new Refusal(400, 'Send an item, a quantity from 1 to 1000, and perhaps a coupon.');
      const { item, quantity, coupon } = req.body;
      // The response leaves only once the commit has succeeded. If the commit fails, `sendError` answers.
      res.status(201).json(await orders.place(item, quantity, coupon));
    }),
  );

  return routes.use(sendError);
}

const sendError: ErrorRequestHandler = (error, _req, res, _next) => {
  if (error.constraint === 'coupon_used_once')
    return res.status(409).json({ error: 'That coupon has been used.' });
  // A refusal has a status, and so has Express's own complaint about a body. The pool gives a refusal as a cause.
  const { status, message } = error.cause instanceof Refusal ? error.cause : error;
  if (status < 500) return res.status(status).json({ error: message });
  console.error(error);
  return res.status(500).json({ error: 'Something went wrong.' });
};
