// npm run build && npx deno run --allow-net=127.0.0.1 --unstable-no-legacy-abort examples/deno-compose/main.ts
import { dispose, start } from 'tenon-di';
import { buy, invoices, scopes, shop, status } from '../compose-modules/shop.ts';

declare const Deno: {
  serve(
    options: object,
    handler: (request: Request) => Response | Promise<Response>,
  ): { finished: Promise<void> };
};

function route(request: Request): Response | Promise<Response> {
  const { pathname } = new URL(request.url);
  if (pathname === '/status') return status(request);
  if (pathname === '/buy' && request.method === 'POST') return buy(request);
  if (pathname === '/invoices') return invoices(request);
  return new Response('Not found', { status: 404 });
}

await start(shop);

const stop = new AbortController();
process.once('SIGINT', () => stop.abort());

const server = Deno.serve(
  {
    hostname: '127.0.0.1',
    port: 0,
    signal: stop.signal,
    onListen: ({ port }: { port: number }) =>
      console.log(`Try: curl -H 'x-user: ada' -d chisel http://127.0.0.1:${port}/buy`),
    onError: (error: Error) => new Response(error.message, { status: 500 }),
  },
  route,
);

await server.finished;
await scopes.drain();
await dispose(shop);
console.log('Stopped.');
