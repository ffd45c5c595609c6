// npx bun examples/bun-compose/main.ts
import { dispose, start } from 'tenon-di';
import { buy, invoices, scopes, shop, status } from '../compose-modules/shop.ts';

declare const Bun: { serve(options: object): { url: URL; stop(closeConnections: boolean): Promise<void> } };

await start(shop);

const server = Bun.serve({
  hostname: '127.0.0.1',
  port: 0,
  idleTimeout: 0,
  routes: { '/status': status, '/buy': { POST: buy }, '/invoices': invoices },
  error: (error: Error) => new Response(error.message, { status: 500 }),
});
console.log(`Try: curl -H 'x-user: ada' -d chisel ${server.url.origin}/buy`);

process.once('SIGINT', async () => {
  await server.stop(true);
  await scopes.drain();
  await dispose(shop);
  console.log('Stopped.');
});
