import { once } from 'node:events';
import type { AddressInfo } from 'node:net';
import { requestScopes } from 'tenon-di/express';
import type { Config } from './config.ts';
import type { Health } from './health.ts';
import type { Log } from './log.ts';
import type { Worker } from './receipts/worker.ts';
import { createRoutes } from './routes.ts';
import type { Shops } from './shops.ts';
import { authenticate } from './user.ts';

interface Dependencies {
  config: Config;
  print: Log;
  health: Health;
  // Since the server needs these two, they stop only after its last request.
  shops: Shops;
  worker: Worker;
}

/** Serves on loopback. Each request has a scope of its own, inside that of its shop. */
export async function serve({ config, print, health, shops, worker }: Dependencies) {
  const scopes = requestScopes((req) => shops.lease(req.get('x-shop') ?? 'north'), { user: authenticate });
  const server = createRoutes(scopes, worker, health).listen(config.staysUp ? config.port : 0, '127.0.0.1');
  await once(server, 'listening');
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  print(`Listening on ${url}`);

  return {
    url,

    /** Takes no more connections, and waits for the requests under way. */
    async close(): Promise<void> {
      print('\nShutting down.');
      // Or a client that keeps its connection would hold up the shutdown.
      server.prependListener('request', (_req, res) => res.setHeader('connection', 'close'));
      server.keepAliveTimeout = 1;
      await once(server.close(), 'close');
      await scopes.drain();
    },
  };
}
