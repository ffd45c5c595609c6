import {
  asAlias,
  asChoice,
  asClass,
  asData,
  asExternal,
  asFunction,
  asInput,
  asList,
  asValue,
  check,
  compose,
  createChild,
  createContainer,
  createScope,
  type Graph,
  graph,
  lazy,
  optional,
  override,
  ref,
  register,
  tagged,
  wrap,
} from 'tenon-di';
import * as v from 'valibot';
import { describe, expect, it, vi } from 'vitest';
import { brokenShop, needing } from './shop.ts';

const idsOf = ({ nodes }: Graph) => nodes.map(({ id }) => id);
const edgesOf = ({ edges }: Graph) => edges.map(({ from, to, kind }) => `${from} ${kind} ${to}`);
const nodeOf = ({ nodes }: Graph, id: string) => nodes.find((node) => node.id === id);

describe('graph', () => {
  it('gives every field of a node and of an edge', () => {
    const app = createContainer({
      orders: needing(['#db'], { lifetime: 'scoped', scope: 'tenant', tags: ['api'], private: true }),
      db: asValue(1),
    });
    const common = { namespace: null, wraps: 0, dynamic: false, problems: [] };
    expect(graph(app)).toStrictEqual({
      nodes: [
        {
          ...common,
          id: 'orders',
          key: 'orders',
          kind: 'function',
          lifetime: 'scoped',
          scope: 'tenant',
          private: true,
          tags: ['api'],
        },
        {
          ...common,
          id: 'db',
          key: 'db',
          kind: 'value',
          lifetime: 'singleton',
          scope: null,
          private: false,
          tags: [],
        },
      ],
      edges: [{ from: 'orders', to: 'db', kind: 'direct' }],
    });
  });

  it('builds nothing, and holds no value', () => {
    const connect = vi.fn();
    const drawn = graph(
      createContainer({
        token: asValue('s3cret'),
        config: asData({ password: 's3cret' }),
        wrong: asData({ port: 's3cret' }, { schema: v.object({ port: v.number() }) }),
        db: asFunction(connect, { args: ['#token', '#config.password', 's3cret', optional('#x', 's3cret')] }),
      }),
    );
    expect(connect).not.toHaveBeenCalled();
    expect(nodeOf(drawn, 'wrong')?.problems).toMatchObject([{ code: 'NEED' }]);
    expect(JSON.stringify(drawn)).not.toContain('s3cret');
  });

  it('keeps apart symbols and strings that read alike, through JSON', () => {
    const [first, second, absent] = [Symbol('db'), Symbol('db'), Symbol('db')];
    const drawn = graph(
      createContainer({
        'Symbol(db)': asValue(0),
        'Symbol(db) #2': asValue(0),
        [first]: needing([ref(second)]),
        [second]: needing([ref(absent)]),
      }),
    );
    expect(JSON.parse(JSON.stringify(drawn))).toStrictEqual(drawn);
    expect(idsOf(drawn)).toEqual([
      'Symbol(db)',
      'Symbol(db) #2',
      'Symbol(db) #3',
      'Symbol(db) #4',
      'Symbol(db) #5',
    ]);
    expect(edgesOf(drawn)).toEqual([
      'Symbol(db) #3 direct Symbol(db) #4',
      'Symbol(db) #4 direct Symbol(db) #5',
    ]);
    expect(nodeOf(drawn, 'Symbol(db) #4')).toMatchObject({
      key: 'Symbol(db)',
      problems: [{ code: 'MISSING', path: ['Symbol(db) #4', 'Symbol(db) #5'] }],
    });
  });

  it('has one edge for each kind of use, however many uses there are', () => {
    const app = createContainer({
      a: needing(['#config.x', '#config.y', lazy('#config'), lazy('#config.x'), tagged('t')]),
      config: asData({ x: 1, y: 2 }),
      plugin: needing([], { tags: ['t'] }),
    });
    expect(idsOf(graph(app))).toEqual(['a', 'config', 'plugin']);
    expect(edgesOf(graph(app))).toEqual(['a direct config', 'a direct plugin', 'a lazy config']);
  });

  it('shows the items written inside a list or a choice, and derived lifetimes', () => {
    const drawn = graph(
      createContainer({
        mode: asValue('live'),
        all: asList([needing([], { lifetime: 'scoped' }), '#mode', 3]),
        mailer: asChoice('#mode', { live: class Smtp {}, same: '#mode' }),
      }),
    );
    expect(edgesOf(drawn)).toEqual([
      'all direct all[0]',
      'all direct mode',
      'mailer direct mode',
      'mailer choice mailer[live]',
      'mailer choice mailer[same]',
      'mailer[same] direct mode',
    ]);
    expect(nodeOf(drawn, 'all')).toMatchObject({ kind: 'list', lifetime: 'scoped' });
  });

  it('marks only the service that gets the live object as dynamic', () => {
    const drawn = graph(
      createContainer({ router: asFunction((services) => services), app: needing(['#router']) }),
    );
    expect(drawn.nodes.map(({ dynamic }) => dynamic)).toEqual([true, false]);
  });

  it('folds wraps into the service, with what the wrappers need', () => {
    const app = createContainer({ a: needing(['#db'], { tags: ['t'] }), db: asValue(1), log: asValue(2) });
    const drawn = graph(
      wrap(
        wrap(app, 'a', (a, { log }) => [a, log]),
        'a',
        (a) => a,
      ),
    );
    expect(idsOf(drawn)).toEqual(['a', 'db', 'log']);
    expect(edgesOf(drawn).sort()).toEqual(['a direct db', 'a direct log']);
    expect(nodeOf(drawn, 'a')).toMatchObject({ kind: 'function', wraps: 2, tags: ['t'] });
  });

  it('shows an external as unfilled, as leading to its host, or as what fills it directly', () => {
    const module = createContainer({ mailer: asExternal({ interface: { methods: ['send'] } }) });
    const smtp = {
      mailer: asClass(
        class {
          send() {}
        },
      ),
    };
    expect(graph(module).nodes).toMatchObject([
      { kind: 'external', lifetime: null, problems: [{ code: 'MISSING' }] },
    ]);
    expect(edgesOf(graph(compose(createContainer(smtp), { m: module })))).toEqual(['m.mailer direct mailer']);
    expect(graph(register(module, smtp))).toMatchObject({
      nodes: [{ id: 'mailer', kind: 'class' }],
      edges: [],
    });
  });

  it('shows an input that modules share once, whatever their schemas', () => {
    const module = (schema?: v.GenericSchema) =>
      createContainer({ user: asInput({ schema }), api: needing(['#user'], { lifetime: 'scoped' }) });
    const shop = compose(module(v.string()), { billing: module(v.unknown()) });
    const drawn = graph(compose(createContainer({ user: asInput() }), { shop, plain: module() }));
    expect(idsOf(drawn)).toEqual(['user', 'shop.api', 'shop.billing.api', 'plain.api']);
    expect(drawn.edges.map(({ to }) => to)).toEqual(['user', 'user', 'user']);
    expect(drawn.nodes.map(({ namespace }) => namespace)).toEqual([null, 'shop', 'shop.billing', 'plain']);
  });

  it("leads a module's wrapped input, and a wrong reference to its own, to the shared one", () => {
    const user = createContainer({ user: asInput() });
    const host = createContainer({ spy: needing(['#b.user'], { lifetime: 'scoped' }) });
    const drawn = graph(compose(host, { a: wrap(user, 'user', (each) => each), b: user }));
    expect(edgesOf(drawn)).toEqual(['spy direct user', 'a.user direct user']);
    expect(nodeOf(drawn, 'a.user')).toMatchObject({ kind: 'alias', wraps: 1 });
  });

  it("keeps a replacement and its parts in the module's namespace", () => {
    const app = compose(createContainer(), { m: createContainer({ all: asList([]) }) });
    const drawn = graph(override(app, { 'm.all': asList([needing([])]) }));
    expect(drawn.nodes).toMatchObject([
      { id: 'm.all', namespace: 'm' },
      { id: 'm.all[0]', namespace: 'm' },
    ]);
  });

  it('gives a missing name one node, and leaves out an optional one', () => {
    const drawn = graph(
      createContainer({ a: needing(['#db', optional('#cache')]), b: needing([lazy('#db')]) }),
    );
    expect(idsOf(drawn)).toEqual(['a', 'b', 'db']);
    expect(edgesOf(drawn)).toEqual(['a direct db', 'b lazy db']);
    expect(nodeOf(drawn, 'db')).toMatchObject({ kind: 'missing', lifetime: null, problems: [] });
    expect(nodeOf(drawn, 'b')?.problems).toMatchObject([{ code: 'MISSING', path: ['b', 'db'] }]);
  });

  it('keeps the edge of a service that needs itself', () => {
    const app = wrap(createContainer({ a: asAlias('#a'), b: asValue(1) }), 'b', (_, { b }) => b);
    expect(edgesOf(graph(app))).toEqual(['a direct a', 'b direct b']);
  });

  it('reports the same problems as check', () => {
    const problems = graph(brokenShop()).nodes.flatMap((node) => node.problems);
    expect(problems.map(({ code }) => code)).toEqual(['PRIVATE', 'CAPTIVE', 'MISSING']);
    expect(problems).toEqual(check(brokenShop()));
  });

  it("gives a scope its container's graph, and a child each inherited service once", () => {
    const app = createContainer({ db: needing(['#id']), id: needing([], { lifetime: 'transient' }) });
    expect(graph(createScope(app))).toEqual(graph(app));
    const child = graph(createChild(app, { job: needing(['#db', '#id']) }));
    expect(idsOf(child)).toEqual(['db', 'id', 'job']);
    expect(edgesOf(child)).toEqual(['db direct id', 'job direct db', 'job direct id']);
  });

  it('refuses what is not a container', () => {
    expect(() => graph({} as never)).toThrow('Expected a container or a scope, not an object.');
  });
});
