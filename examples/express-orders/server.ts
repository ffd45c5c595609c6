import { once } from 'node:events';
import { requestScopes } from 'tenon-di/express';
import type container from './container.ts';
import { createRoutes } from './routes.ts';
import { authenticate } from './user.ts';

/** Serves `app` on loopback, each request in a scope of its own. Port 0 takes any free one. */
export async function serve(app: typeof container, port: number) {
  const scopes = requestScopes(app, { user: authenticate });
  const server = createRoutes(scopes).listen(port, '127.0.0.1');
  await once(server, 'listening');
  const address = server.address();

  return {
    url: `http://127.0.0.1:${typeof address === 'object' ? address?.port : port}`,

    /** Takes no more requests, and waits for those under way. A client gets 10 seconds to finish. */
    async close(): Promise<void> {
      const deadline = setTimeout(() => server.closeAllConnections(), 10_000);
      await once(server.close(), 'close');
      clearTimeout(deadline);
      await scopes.drain();
    },
  };
}
