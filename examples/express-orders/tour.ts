import type { Config } from './config.ts';

/** Without `--serve`, shows the service at work and then stops it, as a signal would. */
export function startTour({ config, server }: { config: Config; server: { url: string } }): void {
  if (!config.staysUp) tour(server.url).then(() => process.emit('SIGTERM', 'SIGTERM'));
}

/** Uses the service as two users would, and prints each exchange. */
async function tour(url: string): Promise<void> {
  async function send(user: string, shop: string, order?: { item: string; quantity: number }): Promise<void> {
    const method = order ? 'POST' : 'GET';
    const body = order && JSON.stringify(order);
    console.log(`${user} at ${shop}: ${method} /orders ${body ?? ''}`.trim());
    const headers = { 'x-user': user, 'x-shop': shop, 'content-type': 'application/json' };
    const response = await fetch(`${url}/orders`, { method, headers, body });
    console.log(`  ${response.status} ${await response.text()}`);
  }

  console.log(`Health: ${await (await fetch(`${url}/health`)).text()}`);

  console.log('\nTwo users each place an order. Every request has its own user, logger and transaction.');
  await send('user-a', 'north', { item: 'chisel', quantity: 2 });
  await send('user-b', 'north', { item: 'mallet', quantity: 1 });

  console.log('\nThis order is written, then the stock falls short, so it is rolled back.');
  await send('user-b', 'north', { item: 'mallet', quantity: 99 });

  console.log('\nEach user sees only their own orders, and order 3 is gone.');
  await send('user-a', 'north');
  await send('user-b', 'north');

  console.log('\nAnother shop has its own stock and mailer. The shutdown waits for its receipt.');
  await send('user-a', 'south', { item: 'saw', quantity: 1 });
}
