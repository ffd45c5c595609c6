/** Uses the service as two users would, and prints each exchange. */
export async function tour(url: string): Promise<void> {
  async function send(user: string, order?: { item: string; quantity: number }): Promise<void> {
    const method = order ? 'POST' : 'GET';
    const body = order && JSON.stringify(order);
    console.log(`${user}: ${method} /orders ${body ?? ''}`.trim());
    const headers = { 'x-user': user, 'content-type': 'application/json' };
    const response = await fetch(`${url}/orders`, { method, headers, body });
    console.log(`  ${response.status} ${await response.text()}`);
  }

  console.log('\nTwo users each place an order. Every request has its own user, logger and transaction.');
  await send('user-a', { item: 'chisel', quantity: 2 });
  await send('user-b', { item: 'mallet', quantity: 1 });

  console.log('\nThis order is written, then the stock falls short, so it is rolled back.');
  await send('user-b', { item: 'mallet', quantity: 99 });

  console.log('\nEach user sees only their own orders, and order 3 is gone.');
  await send('user-a');
  await send('user-b');
}
