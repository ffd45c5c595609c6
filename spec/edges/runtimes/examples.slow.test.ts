import { describe, expect, it } from 'vitest';
import { connect } from '../http/wire.ts';
import { BUN, DENO, launch } from './launch.ts';

describe.each([
  ['examples/bun-compose', BUN],
  ['examples/deno-compose', [...DENO, '--unstable-no-legacy-abort']],
])('%s', (folder, runtime) => {
  async function open() {
    const shop = await launch(runtime, `${folder}/main.ts`);
    const buy = (user: string, body: string) =>
      fetch(`${shop.url}/buy`, { method: 'POST', headers: { 'x-user': user }, body });
    return { shop, buy };
  }

  it('gives both modules the user of each request, and lists what they tagged', async () => {
    const { shop, buy } = await open();
    const responses = await Promise.all([buy('ada', 'chisel'), buy('guest', 'chisel')]);
    expect(await Promise.all(responses.map((each) => each.json()))).toEqual([
      { user: 'ada', product: 'chisel', cents: 2160 },
      { user: 'guest', product: 'chisel', cents: 2400 },
    ]);
    expect(await (await fetch(`${shop.url}/status`)).text()).toBe('4560 cents billed, 2 products');
    await shop.printed('ada: account closed\n');
    await shop.printed('guest: account closed\n');
    expect(shop.output.stderr).toBe('');
  });

  it('answers a thrown error with 500, and tells the disposer', async () => {
    const { shop, buy } = await open();
    const response = await buy('ada', 'anvil');
    expect([response.status, await response.text()]).toEqual([500, 'There is no anvil on the shelf.']);
    await shop.printed('ada: account closed, unfinished');
  });

  it("streams a user's own invoices from an open scope, until the client leaves", async () => {
    const { shop, buy } = await open();
    const watcher = await connect(shop.url);
    watcher.send('GET /invoices', { 'x-user': 'ada' });
    await watcher.received(': watching');
    await buy('bob', 'chisel');
    await buy('ada', 'mallet');
    expect(await watcher.received('"product":"mallet"')).not.toContain('bob');
    await shop.printed('ada: account closed\n');
    expect(shop.output.stdout).not.toContain('unfinished');

    watcher.leave();
    await shop.printed('ada: account closed, unfinished');
    expect(shop.output.stderr).toBe('');
  });

  it.skipIf(process.platform === 'win32')('closes an open stream and exits when interrupted', async () => {
    const { shop } = await open();
    const watcher = await connect(shop.url);
    watcher.send('GET /invoices', { 'x-user': 'ada' });
    await watcher.received(': watching');
    expect(await shop.interrupt()).toBe(0);
    expect(shop.lines()).toEqual(['ada: account opened', 'ada: account closed, unfinished', 'Stopped.']);
  });
});
