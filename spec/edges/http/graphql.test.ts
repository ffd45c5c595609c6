// The manual's GraphQL recipe, whose errors are answered with 200.
import { handler, shop } from 'manual:http-recipes/graphql.ts';
import { dispose, resolveAsync } from 'tenon-di';
import { afterAll, expect, it } from 'vitest';

afterAll(() => dispose(shop));

async function send(query: string) {
  const body = JSON.stringify({ query });
  const response = await handler(new Request('http://127.0.0.1/', { method: 'POST', body }));
  const { rows } = await (await resolveAsync(shop, 'db')).query('delete from orders returning item');
  return { status: response.status, ...(await response.json()), stored: rows.map(({ item }) => item) };
}

it('stores a mutation whose resolvers all succeed', async () => {
  expect(await send('mutation { a: order(item: "saw") b: order(item: "awl") }')).toEqual({
    status: 200,
    data: { a: 'saw', b: 'awl' },
    stored: ['saw', 'awl'],
  });
});

it('stores nothing of a mutation in which one resolver throws, and tells of no success', async () => {
  expect(
    await send('mutation { a: order(item: "saw") b: order(item: "anvil") c: order(item: "awl") }'),
  ).toEqual({
    status: 200,
    data: null,
    errors: [expect.objectContaining({ message: 'An anvil is too heavy to send.', path: ['b'] })],
    stored: [],
  });
});
