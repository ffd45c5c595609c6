import { asFunction, createScope, register } from 'tenon-di';
import { requestScopes } from 'tenon-di/express';
import { fastifyScopes } from 'tenon-di/fastify';
import { fetchScopes } from 'tenon-di/fetch';
import { honoScopes } from 'tenon-di/hono';
import { koaScopes } from 'tenon-di/koa';
import { describe, expect, it, vi } from 'vitest';
import { problem, shop, signal } from './support.ts';

const { app } = shop();
const user = () => 'ada';
const refusal = (code: string, message: string) => expect.objectContaining(problem(code, message));

describe.each(
  [requestScopes, fastifyScopes, koaScopes, honoScopes, fetchScopes].map(
    (each) => [each.name, each as CallableFunction] as const,
  ),
)('%s', (_name, adapter) => {
  it.each([
    ['no container', [{}], 'DEFINITION', 'Expected a container'],
    ['a forgotten input', [app, { signal }], 'INPUT', '"user"'],
    ['no providers at all', [app], 'INPUT', '"user"'],
    ['an undefined provider', [app, { user: undefined, signal }], 'INPUT', '"user"'],
    ['an undeclared input', [app, { usr: user, signal }], 'INPUT', 'Did you mean "user"?'],
    ['a value for a provider', [app, { user: 'ada', signal }], 'INPUT', 'from a request, not a string'],
    ['a function for the record', [app, () => ({ user })], 'DEFINITION', '"inputs" to be an object'],
    ['an unknown option', [app, { user, signal }, { graceMS: 1 }], 'DEFINITION', 'Did you mean "graceMs"?'],
    [
      'an onError that is no function',
      [app, { user, signal }, { onError: console }],
      'DEFINITION',
      'a function',
    ],
    ['a status for failed', [app, { user, signal }, { failed: 400 }], 'DEFINITION', 'a function'],
    ...[-1, Number.NaN, Number.POSITIVE_INFINITY, '30'].map((graceMs) => [
      `a graceMs of ${JSON.stringify(String(graceMs))}`,
      [app, { user, signal }, { graceMs }],
      'DEFINITION',
      'a number from 0',
    ]),
  ] as [string, unknown[], string, string][])(
    'refuses %s when it is called',
    (_what, args, code, message) => {
      expect(() => adapter(...args)).toThrow(refusal(code, message));
    },
  );

  it('asks for no input that an enclosing scope has', () => {
    expect(() => adapter(createScope(app, { user: 'ada', signal: AbortSignal.abort() }))).not.toThrow();
  });

  it('tells a handler that takes the request first where the request is', () => {
    const { handle } = adapter(app, { user, signal });
    const hint = 'The request comes second.';
    expect(() => handle((req) => req.params)).toThrow(refusal('MISSING', hint));
    expect(() => handle(({ params }) => params)).toThrow(refusal('MISSING', hint));
    expect(() => handle(({ usr }) => usr)).toThrow(/not defined\.\s+Did you mean "user"\?$/);
  });

  it("reports a handler's wrong wiring where its route is defined, and runs nothing to check", () => {
    const [provider, open] = [vi.fn(), vi.fn()];
    const scopes = adapter(register(app, { pool: asFunction(open, { args: [] }) }), {
      user: provider,
      signal,
    });
    scopes.handle(({ tx, pool }: never) => [tx, pool]);
    expect(() => scopes.handle(({ pol }: never) => pol)).toThrow(refusal('MISSING', 'Did you mean "pool"?'));
    expect(() => scopes.handle(undefined)).toThrow(refusal('DEFINITION', 'a function'));
    expect([...provider.mock.calls, ...open.mock.calls]).toEqual([]);
  });

  it('refuses what is no request, no promise or no signal, and leaves nothing open', async () => {
    const scopes = adapter(app, { user, signal });
    expect(() => scopes.of(undefined)).toThrow(refusal('DEFINITION', 'not undefined'));
    expect(() => scopes.of({})).toThrow(refusal('DEFINITION', 'not an object'));
    expect(() => scopes.hold({}, async () => {})).toThrow(refusal('DEFINITION', 'a promise, not a function'));
    await expect(scopes.drain({ signal: 1000 })).rejects.toEqual(refusal('DEFINITION', 'an AbortSignal'));
    await expect(scopes.drain()).resolves.toBeUndefined();
  });
});

it('has no scope for a fetch request that no handler was given', () => {
  const scopes = fetchScopes(app, { user, signal });
  expect(() => scopes.of(new Request('http://127.0.0.1/'))).toThrow(
    refusal('NO_SCOPE', 'inside scopes.handle'),
  );
});
