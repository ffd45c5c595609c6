import { createServer } from 'node:http';
import { requestScopes } from 'tenon-di/express';
import { listen } from 'tenon-di/node';
import type { Config } from './config.ts';
import type { Health } from './health.ts';
import type { Log } from './log.ts';
import type { SendReceipt } from './receipts/mail.ts';
import { createRoutes } from './routes.ts';
import type { Shops } from './shops.ts';
import { authenticate } from './user.ts';

interface Dependencies {
  config: Config;
  print: Log;
  health: Health;
  // Since the server needs these two, they stop only after its last request.
  shops: Shops;
  sendReceipt: SendReceipt;
}

/** Serves on loopback. Each request has a scope of its own, inside that of its shop. */
export async function serve({ config, print, health, shops, sendReceipt: _ }: Dependencies) {
  const scopes = requestScopes(
    (req) => shops.lease(req.get('x-shop') ?? 'north'),
    { user: authenticate },
    { unwrap: true }, // the routes get the database's own error for a failed commit
  );
  const port = config.staysUp ? config.port : 0;
  const server = await listen(createServer(createRoutes(scopes, health)), {
    port,
    host: '127.0.0.1',
    scopes,
  });
  print(`Listening on ${server.url}`);
  return server;
}
