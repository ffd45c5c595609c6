import { createRequire } from 'node:module';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { useConsumer } from './consumer.ts';

type Tenon = typeof import('tenon-di') & typeof import('tenon-di/context') & typeof import('tenon-di/fetch');

const project = useConsumer();

async function load(format: string): Promise<Tenon> {
  const read = format === 'cjs' ? createRequire(import.meta.url) : (file: string) => import(file);
  const entry = (name: string) => read(join(project, `node_modules/tenon-di/dist/${name}.${format}`));
  return { ...(await entry('index')), ...(await entry('context')), ...(await entry('fetch')) };
}

function thrownBy(action: () => unknown): unknown {
  try {
    action();
  } catch (error) {
    return error;
  }
}

describe.each([
  ['js', 'cjs'],
  ['cjs', 'js'],
])('what the .%s build makes, in the .%s build', (first, second) => {
  let maker: Tenon;
  let user: Tenon;
  beforeAll(async () => {
    maker = await load(first);
    user = await load(second);
  });

  it('comes from a separate copy with the same exports', () => {
    expect(maker.resolve).not.toBe(user.resolve);
    expect(Object.keys(maker).sort()).toEqual(Object.keys(user).sort());
  });

  it('is a definition, also as an item', () => {
    const app = user.createContainer({
      port: maker.asValue(80),
      url: maker.asFunction(({ port }: { port: number }) => `:${port}`),
      all: user.asList([maker.asAlias('#url'), maker.asFunction(() => 1)]),
    });
    expect(user.resolve(app, 'all')).toEqual([':80', 1]);
  });

  it('is a reference', () => {
    const { lazy, literal, optional, ref, tagged } = maker;
    const args = [
      { deep: ref('port') },
      optional('#absent', 1),
      literal('#port'),
      tagged('web'),
      lazy('#port'),
    ];
    const app = user.createContainer({
      port: user.asFunction(() => 80, { tags: ['web'] }),
      got: user.asFunction((...given: unknown[]) => given, { args }),
    });
    const got = user.resolve(app, 'got');
    expect(got.slice(0, 4)).toEqual([{ deep: 80 }, 1, '#port', [80]]);
    expect((got[4] as () => number)()).toBe(80);
  });

  it('is equal to the same record, for merge', () => {
    const holding = (tenon: Tenon, key: string) =>
      tenon.createContainer({ one: tenon.asValue(1), all: tenon.asList([tenon.optional(tenon.ref(key))]) });
    expect(user.resolve(user.merge(holding(maker, 'one'), holding(user, 'one')), 'all')).toEqual([1]);
    expect(thrownBy(() => user.merge(holding(maker, 'one'), holding(user, 'two')))).toMatchObject({
      code: 'DUPLICATE',
    });
  });

  it('is a TenonError', () => {
    const error = thrownBy(() => maker.resolve(maker.createContainer(), 'absent' as never));
    expect(error).toBeInstanceOf(user.TenonError);
    expect(error).toMatchObject({ name: 'TenonError', code: 'MISSING' });
    expect(new Error('other')).not.toBeInstanceOf(user.TenonError);
  });

  it('is a module that composes, merges and is overridden', () => {
    const billing = maker.createContainer({
      rate: maker.asExternal<number>(),
      total: maker.asFunction(({ rate }: { rate: number }) => rate * 10),
    });
    const host = user.createContainer({ rate: user.asValue<number>(2) });
    const app = user.compose(host, { billing });
    expect(user.check(app)).toEqual([]);
    expect(user.resolve(app, 'billing.total')).toBe(20);
    expect(user.resolve(user.merge(host, billing), 'total')).toBe(20);
    expect(maker.resolve(maker.override(app, { rate: maker.asValue(3) }), 'billing.total')).toBe(30);
  });

  it('is a container whose instances are shared and disposed once, before and after it turns hot', async () => {
    const closed: unknown[] = [];
    const app = maker.createContainer({
      pool: maker.asFunction(async () => ({}), { dispose: () => closed.push('pool') }),
      id: maker.asInput<number>(),
      job: maker.asFunction(({ pool, id }: { pool: object; id: number }) => ({ pool, id }), {
        lifetime: 'scoped',
        dispose: ({ id }) => closed.push(id),
      }),
    });
    expect(thrownBy(() => user.resolve(app, 'pool'))).toMatchObject({ code: 'ASYNC' });
    await user.start(app);
    const ids = Array.from({ length: 200 }, (_, id) => id);
    for (const id of ids) {
      const [one, other] = id % 2 ? [maker, user] : [user, maker];
      const scope = one.createScope(app, { id });
      const job = other.resolve(scope, 'job');
      expect(job.pool).toBe(maker.resolve(app, 'pool'));
      expect(one.resolve(scope, 'job')).toBe(job);
      await Promise.all([other.dispose(scope), one.dispose(scope)]);
    }
    await user.dispose(app);
    expect(closed).toEqual([...ids, 'pool']);
    expect(thrownBy(() => maker.resolve(app, 'pool'))).toMatchObject({ code: 'DISPOSED' });
  });

  it('keeps undefined as an instance, whichever copy asks', () => {
    let calls = 0;
    const app = maker.createContainer({
      nothing: maker.asFunction(() => void calls++, { lifetime: 'scoped' }),
    });
    const scope = user.createScope(app);
    expect([maker, user, maker].map(({ resolve }) => resolve(scope, 'nothing'))).toEqual(
      Array(3).fill(undefined),
    );
    expect(calls).toBe(1);
  });

  it('is served by an adapter, and is the current scope', async () => {
    const app = maker.createContainer({ path: maker.asInput<string>() });
    const scopes = user.fetchScopes(
      app,
      { path: ({ url }) => new URL(url).pathname },
      { around: user.runInScope },
    );
    const handle = scopes.handle(() => new Response(maker.resolve(maker.currentScope<typeof app>(), 'path')));
    expect(await (await handle(new Request('http://localhost/orders'))).text()).toBe('/orders');
  });
});
