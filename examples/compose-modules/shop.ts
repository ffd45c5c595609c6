import { asAlias, asFunction, asInput, asValue, compose, createContainer, register, tagged } from 'tenon-di';
import { fetchScopes } from 'tenon-di/fetch';
import { billing } from './billing.ts';
import { catalogue } from './catalogue.ts';

const host = createContainer({ log: asValue(console.log), signal: asInput<AbortSignal>() });

export const shop = register(compose(host, { billing, catalogue }), {
  prices: asAlias('#catalogue.prices'),
  status: asFunction((lines: readonly string[]) => lines.join(', '), {
    args: [tagged('status')],
    lifetime: 'transient',
  }),
});

// One `user` serves both modules. A real shop would check a session here.
export const scopes = fetchScopes(shop, {
  user: (request) => request.headers.get('x-user') ?? 'guest',
  signal: (_request, { signal }) => signal,
});

export const status = scopes.handle(({ status }) => new Response(status));

export const buy = scopes.handle(async ({ 'billing.account': account }, request) =>
  Response.json(account.buy(await request.text())),
);

// The handler returns at once. An event stream holds the scope, so the account is open until the client leaves.
export const invoices = scopes.handle(({ 'billing.account': account, signal }) => {
  const written = account.watch(signal);
  const events = new ReadableStream<string>({
    start: (stream) => stream.enqueue(': watching\n\n'),
    pull: async (stream) => stream.enqueue(`data: ${JSON.stringify((await written.next()).value[0])}\n\n`),
  });
  return new Response(events.pipeThrough(new TextEncoderStream()), {
    headers: { 'content-type': 'text/event-stream' },
  });
});
