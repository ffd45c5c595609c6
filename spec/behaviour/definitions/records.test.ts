import {
  asAlias,
  asClass,
  asData,
  asFunction,
  asInput,
  asList,
  asSet,
  asValue,
  byName,
  compose,
  createContainer,
  createScope,
  dispose,
  invoke,
  lazy,
  literal,
  optional,
  ref,
  resolve,
  start,
  tagged,
  withScope,
  wrap,
} from 'tenon-di';
import * as v from 'valibot';
import { describe, expect, it } from 'vitest';
import { thrown } from '../../support/errors.ts';

class Thing {}
const refusal = (definition) => thrown(() => createContainer({ it: definition }));
const nested = (depth) => Array.from({ length: depth }).reduce((inner) => [inner], 1);

describe('a helper', () => {
  it('builds a frozen plain record with a factory tag', () => {
    const record = asClass(Thing, { lifetime: 'scoped' });
    expect(record).toEqual({ factory: 'class', class: Thing, lifetime: 'scoped' });
    expect(Object.isFrozen(record)).toBe(true);
  });

  it('refuses options that are not an object', () => {
    expect(thrown(() => asClass(Thing, 'scoped')).message).toBe(
      'The options of a class definition must be an object, not a string.',
    );
  });

  it('names classes in camel case', () => {
    class UserRepository {}
    class HTTPClient {}
    class I18n {}
    expect(byName([UserRepository, HTTPClient, I18n])).toEqual({
      userRepository: asClass(UserRepository),
      httpClient: asClass(HTTPClient),
      i18n: asClass(I18n),
    });
  });

  it.each([
    ['DEFINITION', 'byName takes an array of classes, not a function.', Thing],
    ['DEFINITION', 'Item 1 given to byName is a string, not a class.', [Thing, 'Other']],
    ['DEFINITION', 'Is there an import cycle?', [undefined]],
    ['DEFINITION', 'Class 0 given to byName has no name.', [class {}]],
    ['DUPLICATE', 'would both be named "httpClient".', [class HTTPClient {}, class HttpClient {}]],
  ])('refuses what byName cannot name, with %s: %s', (code, text, classes) => {
    expect(thrown(() => byName(classes))).toMatchObject({ code, message: expect.stringContaining(text) });
  });
});

describe('a hand-written record', () => {
  it('works for every tag', () => {
    const module = createContainer({ host: { factory: 'external', need: v.number() } });
    const app = createContainer({
      host: { factory: 'value', value: 1 },
      thing: { factory: 'class', class: Thing },
      double: { factory: 'function', function: ({ host }) => host * 2 },
      alias: { factory: 'alias', ref: '#double' },
      user: { factory: 'input', schema: v.string() },
      data: { factory: 'data', data: { kind: 'b' }, schema: { kind: { type: 'string' } } },
      service: { factory: 'service', object: { a: 1 }, dependencies: { b: '#host' } },
      untagged: { object: Thing },
      list: { factory: 'list', items: ['#host', 3] },
      registry: { factory: 'registry', type: 'number', items: { one: '#host' } },
      maker: { factory: 'factory', object: { a: 1 } },
      set: { factory: 'set', items: { x: { object: Thing } } },
      choice: { factory: 'choice', ref: '#data.kind', items: { a: 1, b: 2 } },
    });
    const scope = createScope(compose(app, { module }), { user: 'u' });
    const keys = ['module.host', 'thing', 'alias', 'user', 'service', 'untagged', 'list', 'set.x', 'choice'];
    expect(keys.map((key) => resolve(scope, key))).toStrictEqual([
      1,
      new Thing(),
      2,
      'u',
      { a: 1, b: 1 },
      new Thing(),
      [1, 3],
      new Thing(),
      2,
    ]);
    expect(resolve(scope, 'registry').get('one')).toBe(1);
    expect(resolve(scope, 'maker').create({ b: 2 })).toEqual({ a: 1, b: 2 });
  });

  it('is not affected by later changes to it', () => {
    const record = { factory: 'function', function: (n) => n, args: [1], tags: ['t'] };
    const app = createContainer({ it: record, all: asAlias(tagged('t')) });
    record.args[0] = 2;
    record.tags.pop();
    expect(resolve(app, 'all')).toEqual([1]);
  });

  it('may leave an option undefined', () => {
    expect(resolve(createContainer({ it: asClass(Thing, { lifetime: undefined }) }), 'it')).toBeInstanceOf(
      Thing,
    );
  });
});

describe('a malformed definition', () => {
  const imported = '\n  If it is imported, look for an import cycle.';
  const f = () => 1;

  it.each([
    [undefined, `is undefined, not a definition.${imported}`],
    [Thing, 'is a function, not a definition.\n  Wrap it in asClass, asFunction or asValue.'],
    [{ port: 1 }, 'is an object, not a definition.\n  Wrap it in asClass, asFunction or asValue.'],
    [{ factory: 'clas' }, 'has an unknown factory: "clas".\n  Did you mean "class"?'],
    [{ factory: f }, 'has an unknown factory: a function.'],
    [{ factory: 'class' }, `needs "class" to be a class, but it is undefined.${imported}`],
    [asClass(undefined), `needs "class" to be a class, but it is undefined.${imported}`],
    [asClass(f), 'cannot be called with new.\n  Use asFunction.'],
    [asFunction(Thing), 'is a class.\n  Use asClass.'],
    [asFunction(null), 'needs "function" to be a function, but it is null.'],
    [asClass(Thing, { lifetme: 'scoped' }), 'has an unknown option "lifetme".\n  Did you mean "lifetime"?'],
    [
      asValue(1, { lifetime: 'scoped' }),
      'has an unknown option "lifetime".\n  It takes value, dispose, tags, private.',
    ],
    [
      asValue(1, { constructor: 1 }),
      'has an unknown option "constructor".\n  It takes value, dispose, tags, private.',
    ],
    [
      asFunction(f, { lifetime: 'request' }),
      'needs "lifetime" to be "singleton", "scoped" or "transient", but it is a string.',
    ],
    [
      asFunction(f, { lifetime: 'SCOPED' }),
      'needs "lifetime" to be "singleton", "scoped" or "transient", but it is a string.\n  Did you mean "scoped"?',
    ],
    [asFunction(f, { scope: 'tenant' }), 'has a scope, but is singleton.\n  Add lifetime: "scoped".'],
    [asInput({ scope: '' }), 'needs "scope" to be a non-empty string, but it is a string.'],
    [asFunction(f, { args: '#a' }), 'needs "args" to be an array, but it is a string.'],
    [asFunction(f, { args: [], dependencies: {} }), 'has both args and dependencies.\n  Keep one of them.'],
    [asFunction(f, { dependencies: [] }), 'needs "dependencies" to be an object, but it is an array.'],
    ...[['open'], [{ method: 1 }], [{ method: 'm', args: 1 }], [{ method: 'm', arg: [] }], {}].map(
      (calls) => [
        asFunction(f, { calls }),
        `needs "calls" to be an array of { method, args? }, but it is ${Array.isArray(calls) ? 'an array' : 'an object'}.`,
      ],
    ),
    [asFunction(f, { init: true }), 'needs "init" to be a function or a method name, but it is a boolean.'],
    [
      asFunction(f, { dispose: 1 }),
      'needs "dispose" to be a function, a method name, true or false, but it is a number.',
    ],
    [asFunction(f, { tags: ['a', 1] }), 'needs "tags" to be an array of strings, but it is an array.'],
    [asFunction(f, { eager: 'no' }), 'needs "eager" to be true or false, but it is a string.'],
    [asAlias('db'), 'needs "ref" to be a reference such as "#name", but it is a string.'],
    [asAlias('##db'), 'needs "ref" to be a reference such as "#name", but it is a string.'],
    [asList(new Set()), 'needs "items" to be an array or an object, but it is an object.'],
    [asData({}, { schema: 'object' }), 'needs "schema" to be a schema, but it is a string.'],
    [{ object: undefined }, `needs "object" to be a class or an object, but it is undefined.${imported}`],
    [asList(tagged('t')), 'needs "items" to be an array or an object, but it is a reference.'],
    [
      asFunction(f, { dependencies: ref('a') }),
      'needs "dependencies" to be an object, but it is a reference.',
    ],
    [
      asAlias(optional('#a', ref('b'))),
      'passes ref() to optional(), which takes a plain value as its fallback.',
    ],
    [{ object: f }, 'cannot be called with new.\n  Use asFunction.'],
    [{ factory: 'factory', object: f }, 'cannot be called with new.\n  Use asFunction.'],
    [asAlias(ref(1)), 'passes a number to ref(), which takes a key.'],
    [asAlias(tagged()), 'passes undefined to tagged(), which takes a string.'],
    [asAlias(lazy('db')), 'passes a string to lazy(), which takes a reference such as "#name".'],
    [
      asAlias(optional(tagged('t'))),
      'passes tagged() to optional(), which takes a reference such as "#name".',
    ],
    [asSet({ items: [{ object: Thing }] }), 'has an item with no name.'],
    [asSet({ items: { a: Thing } }), 'has an item that is a function, not an object of options.'],
    [asSet({ items: {}, registy: 'r' }), 'has an unknown option "registy".\n  Did you mean "registry"?'],
  ])('is refused, naming its key (%#)', (definition, message) => {
    expect(refusal(definition)).toMatchObject({
      code: 'DEFINITION',
      path: ['it'],
      message: `"it" ${message}`,
    });
  });

  it('is named by its place when it is written inside another', () => {
    expect(refusal(asList({ a: asClass(Thing, { eagre: true }) })).path).toEqual(['it[a]']);
    expect(refusal(asList([asInput()])).message).toMatch(/^"it\[0]" needs a key of its own/);
  });

  it('is reported together with all the others', () => {
    const error = thrown(() =>
      createContainer({ a: undefined, fine: asValue(1), b: asValue(1, { x: 1, y: 2 }) }),
    );
    expect(error.problems.map(({ path }) => path)).toEqual([['a'], ['b'], ['b']]);
  });

  it('does not include a bound class', () => {
    expect(resolve(createContainer({ it: asClass(Thing.bind(null)) }), 'it')).toBeInstanceOf(Thing);
  });
});

describe('nesting', () => {
  const cyclic = {};
  cyclic.self = cyclic;

  it('may be 100 deep', () => {
    const app = createContainer({
      data: asData(nested(100)),
      args: asFunction((x) => x, { args: [nested(100)] }),
    });
    expect(resolve(app, 'data')).toEqual(resolve(app, 'args'));
  });

  it.each([
    ['data', asData(nested(101))],
    ['arguments', asFunction(() => 1, { args: [nested(100_000)] })],
    ['shared parts', asData(Array.from({ length: 40 }).reduce((inner) => [inner, inner], ref('a')))],
    ['cyclic data', asData(cyclic)],
    ['references', asAlias(Array.from({ length: 100_000 }).reduce((inner) => lazy(inner), '#a'))],
    ['definitions', Array.from({ length: 100_000 }).reduce((inner) => asList([inner]), 1)],
  ])('beyond that is a LIMIT in %s', (_, definition) => {
    const error = refusal(definition);
    expect(error.code).toBe('LIMIT');
    expect(error.path[0]).toMatch(/^it/);
  });

  it('does not matter inside literal() or a value', () => {
    const app = createContainer({ a: asValue(cyclic), b: asFunction((x) => x, { args: [literal(cyclic)] }) });
    expect(resolve(app, 'a')).toBe(resolve(app, 'b'));
  });
});

describe('a wrong argument', () => {
  const app = createContainer({ a: asValue(1) });

  it.each([
    [() => createContainer([]), 'Definitions must be a plain object, not an array.'],
    [() => createContainer({}, 1), 'createContainer needs "options" to be an object, but it is a number.'],
    [
      () => createContainer({}, { codgen: false }),
      'createContainer has an unknown option "codgen".\n  Did you mean "codegen"?',
    ],
    [
      () => createScope(app, {}, { name: 1 }),
      'createScope needs "name" to be a non-empty string, but it is a number.',
    ],
    [() => resolve({}, 'a'), 'Expected a container or a scope, not an object.'],
    [() => resolve(start(app), 'a'), 'Expected a container or a scope, not a promise.'],
    [() => resolve(undefined, 'a'), 'Expected a container or a scope, not undefined.'],
    [() => invoke(app, 'a'), 'invoke needs "fn" to be a function, but it is a string.'],
    [() => wrap(app, 1, () => 1), 'wrap needs "name" to be a string or a symbol, but it is a number.'],
    [() => compose(app, [app]), 'compose needs "modules" to be an object, but it is an array.'],
    [() => start(app, { signal: {} }), 'start needs "signal" to be an AbortSignal, but it is an object.'],
    [
      () => dispose(app, new Error('no')),
      expect.stringContaining('dispose needs "failed" to be true or false'),
    ],
    [
      () => resolve(createContainer({ it: { factory: 'factory', object: {} } }), 'it').create('ab'),
      'create needs "extra" to be an object, but it is a string.',
    ],
    [() => withScope(app, {}, null), 'withScope needs "fn" to be a function, but it is null.'],
  ])('is named (%#)', async (run, message) => {
    await expect(async () => run()).rejects.toMatchObject({ code: 'DEFINITION', message });
  });
});
