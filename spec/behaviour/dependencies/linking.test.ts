import {
  asAlias,
  asChoice,
  asExternal,
  asFunction,
  asInput,
  asList,
  asService,
  asValue,
  check,
  compose,
  createContainer,
  createScope,
  graph,
  has,
  lazy,
  override,
  resolve,
  start,
  tagged,
  wrap,
} from 'tenon-di';
import * as v from 'valibot';
import { describe, expect, it } from 'vitest';
import { thrown } from '../../support/errors.ts';

const appWith = (it) => createContainer({ config: asValue({ host: 'app' }), it });
const codesOf = (it) => check(appWith(it)).map(({ code }) => code);

describe('a need', () => {
  it('that is malformed is the only problem of its service', () => {
    expect(codesOf(asFunction(Object.assign(({ gone }) => gone, { need: 1 })))).toEqual(['DEFINITION']);
  });

  it('on a path that is not there adds no second problem', () => {
    const options = { dependencies: { port: '#config.port' }, need: { port: v.number() } };
    expect(codesOf(asFunction(({ port }) => port, options))).toEqual(['MISSING']);
  });

  it("leaves an absent dependency to the parameter's default", () => {
    const it = asFunction(({ port = 80 }) => port, { need: { port: v.number() } });
    expect(resolve(appWith(it), 'it')).toBe(80);
  });

  it('holds for a name that no parameter asks for', () => {
    expect(codesOf(asFunction((config) => config, { need: { mailer: v.string() } }))).toEqual(['MISSING']);
  });

  it('on a field that nothing injects is tested for every instance', () => {
    const ports = [80, 'eighty'];
    const need = { port: v.number() };
    class Server {
      need = need;
      port = ports.shift();
    }
    const app = appWith(asService({ object: Server, lifetime: 'transient' }));
    expect(resolve(app, 'it').port).toBe(80);
    expect(thrown(() => resolve(app, 'it')).code).toBe('NEED');
  });
});

it('ignores a listed dependency that no parameter asks for', () => {
  const it = asFunction((config) => config.host, { dependencies: { unrelated: 1 } });
  expect(resolve(appWith(it), 'it')).toBe('app');
});

describe('what stands for a transient', () => {
  const id = asFunction(() => ({}), { lifetime: 'transient' });
  const app = createContainer({ id, it: asAlias('#id'), all: asList(['#it']) });
  const wrapped = wrap(app, 'id', (inner) => inner);

  it.each([
    ['an alias', app],
    ['a wrap', wrapped],
  ])('is transient through %s', (_, container) => {
    expect(graph(container).nodes.map(({ lifetime }) => lifetime)).toEqual(Array(3).fill('transient'));
    expect(resolve(container, 'all')[0]).not.toBe(resolve(container, 'all')[0]);
  });

  it('is transient through a lazy that points at a wrap', () => {
    const lazily = wrap(createContainer({ all: asList([lazy('#id')]), id }), 'id', (inner) => inner);
    expect(graph(lazily).nodes.map(({ lifetime }) => lifetime)).toEqual(['transient', 'transient']);
  });
});

it('starts a singleton that an unchosen item takes as an argument', async () => {
  const built = [];
  const items = { plain: 1, stored: asFunction((db) => [db], { args: ['#db'] }) };
  const db = asFunction(() => built.push('db'));
  await start(createContainer({ mode: asValue('plain'), db, it: asChoice('#mode', items) }));
  expect(built).toEqual(['db']);
});

describe("a module's input", () => {
  const user = asInput({ tags: ['who'] });
  const shop = createContainer({
    user,
    all: asFunction((who) => who, { lifetime: 'scoped', args: [tagged('who')] }),
    buyer: asAlias('#user'),
  });
  const app = compose(createContainer({ user }), { shop });

  it("is in a tagged list once, with the host's", () => {
    expect(resolve(createScope(app, { user: 'ada' }), 'shop.all')).toEqual(['ada']);
  });

  it('is not asked of a scope once an override builds it', () => {
    const faked = override(app, { user: asFunction(() => 'ada', { lifetime: 'scoped' }) });
    expect(resolve(createScope(faked), 'shop.buyer')).toBe('ada');
  });
});

it.each([
  ['directly', '#broken'],
  ['through a lazy', lazy('#broken')],
])('reports once the problem of a service that was asked for, and is then reached %s', (_, reference) => {
  const app = createContainer({
    it: asList([reference, '#other']),
    broken: asFunction(({ gone }) => gone),
    other: asValue(1),
  });
  const { code } = thrown(() => resolve(app, 'broken'));
  expect(check(app)).toMatchObject([{ code, path: ['broken', 'gone'] }]);
});

it('has an optional external that nothing fills', () => {
  const app = createContainer({ mailer: asExternal({ optional: true }) });
  expect([has(app, 'mailer'), resolve(app, 'mailer')]).toEqual([true, undefined]);
});
