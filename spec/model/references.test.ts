import assert from 'node:assert/strict';
import fc from 'fast-check';
import { TenonError } from 'tenon-di';
import { describe, expect, it } from 'vitest';
import { cases, patience } from './settings.ts';
import { tenon } from './tenon.ts';

const { asFunction, asValue, createContainer, has, lazy, literal, optional, ref, resolve, tagged } = tenon;

const PIECES = [
  'a',
  'a',
  'b',
  'b',
  '.',
  '.',
  '.',
  '#',
  '',
  '0',
  ' ',
  '\n',
  '"',
  '__proto__',
  'constructor',
  '\ud800',
];
const texts = fc.oneof(
  fc.string({ unit: fc.constantFrom(...PIECES), maxLength: 6 }),
  fc.array(fc.constantFrom('a', 'b', '', '#', '__proto__'), { maxLength: 4 }).map((names) => names.join('.')),
);

/** A value that has a little of every path, and knows the way to each of its parts. */
const tree = (at: string, depth: number): unknown =>
  Object.fromEntries([
    ['at', at],
    ...(depth ? ['a', 'b', ''] : []).map((key) => [key, tree(`${at}/${key}`, depth - 1)]),
  ]);

type Values = ReadonlyMap<string, unknown>;

const tables = fc
  .uniqueArray(texts, { maxLength: 5 })
  .map((names): Values => new Map(['a', ...names].map((name) => [name, tree(name, 2)])));

/** The longest defined name, then a path into its value. */
function lookUp(values: Values, key: string): unknown {
  const names = key.split('.');
  const length = names.findLastIndex((_, i) => values.has(names.slice(0, i + 1).join('.'))) + 1;
  let value = length > 0 ? values.get(names.slice(0, length).join('.')) : undefined;
  for (const name of names.slice(length))
    value = Object.hasOwn(Object(value), name) ? Object(value)[name] : undefined;
  return value;
}

const definitionsOf = (values: Values) =>
  Object.fromEntries([...values].map(([key, value]) => [key, asValue(value)]));

const given = (argument: unknown, values: Values = new Map([['a', 1]])): unknown =>
  resolve(
    createContainer({ ...definitionsOf(values), taker: asFunction((x: unknown) => x, { args: [argument] }) }),
    'taker',
  );

function outcome(run: () => unknown): { value: unknown } | { code: string } {
  try {
    return { value: run() };
  } catch (error) {
    if (error instanceof TenonError) return { code: error.code };
    throw error;
  }
}

const found = (value: unknown) => (value === undefined ? { code: 'MISSING' } : { value });

describe('references and keys', patience, () => {
  it('give the longest defined name and a path into it, or MISSING', () => {
    const property = fc.property(tables, texts, (values, key) => {
      const expected = lookUp(values, key);
      const app = createContainer(definitionsOf(values));
      assert.equal(has(app, key), expected !== undefined);
      assert.deepEqual(
        outcome(() => resolve(app, key)),
        found(expected),
      );
      assert.deepEqual(
        outcome(() => given(ref(key), values)),
        found(expected),
      );
      assert.deepEqual(
        outcome(() => given(`#${key}`, values)),
        key[0] === '#' ? { value: key } : found(expected),
      );
      assert.equal(given(optional(ref(key), 'fallback'), values), expected ?? 'fallback');
    });
    fc.assert(property, cases(200));
  });

  it('are found at any depth in their function forms, where strings are only text', () => {
    type Pair = readonly [written: unknown, meant: unknown];
    const values: Values = new Map([['a', tree('a', 2)]]);
    const keys = fc.constantFrom('a', 'a.b', 'a.b.at');
    const { pair } = fc.letrec<{ pair: Pair }>((tie) => ({
      pair: fc.oneof(
        { maxDepth: 4 },
        texts.map((text): Pair => [`#${text}`, `#${text}`]),
        keys.map((key): Pair => [ref(key), lookUp(values, key)]),
        keys.map((key): Pair => [optional(lazy(`#${key}`)), { later: lookUp(values, key) }]),
        keys.map((key): Pair => [lazy(lazy(ref(key))), { later: { later: lookUp(values, key) } }]),
        fc.constantFrom<Pair>(
          [tagged('none'), []],
          [optional('#a.none.b', '#a'), '#a'],
          [literal('#a'), '#a'],
        ),
        fc
          .array(tie('pair'), { maxLength: 3 })
          .map((all): Pair => [all.map(([x]) => x), all.map(([, y]) => y)]),
        fc.tuple(texts, tie('pair')).map(([key, [x, y]]): Pair => [{ [key]: x }, { [key]: y }]),
      ),
    }));
    const called = (_: string, value: unknown) => (typeof value === 'function' ? { later: value() } : value);
    const property = fc.property(pair, ([written, meant]) => {
      assert.equal(JSON.stringify(given([written], values), called), JSON.stringify([meant]));
    });
    fc.assert(property, cases(150));
  });

  it('give a value or a TenonError, whatever is put in them', () => {
    const anything = fc.oneof(
      texts.map((text) => `#${text}`),
      fc.anything({
        maxDepth: 1,
        withBigInt: true,
        withMap: true,
        withNullPrototype: true,
        withSparseArray: true,
      }),
      fc.constantFrom(Symbol(), Symbol.iterator, class {}, () => {}, Object.create(Object.create(null))),
    );
    const forms = fc.array(
      fc.constantFrom(ref, lazy, optional, literal, tagged, (x: unknown) => [x]),
      { maxLength: 4 },
    );
    const property = fc.property(anything, forms, (inside, around) => {
      const written = around.reduce((value: unknown, form) => form(value), inside);
      for (const taker of [
        () => asFunction((x: unknown) => x, { args: [written] }),
        () => asFunction(({ x }: { x: unknown }) => x, { dependencies: { x: written } }),
        () => tenon.asAlias(written),
        () => tenon.asList([written]),
        () => tenon.asData({ written }),
        () => tenon.asChoice(written, { a: written }),
      ]) {
        outcome(() => resolve(createContainer({ a: asValue('a'), taker: taker() }), 'taker'));
      }
      const app = createContainer({ a: asValue({}) });
      assert.equal(has(app, written), 'value' in outcome(() => resolve(app, written)));
    });
    fc.assert(property, cases(150));
  });
});

// Reading any of these once for each of its characters would take hours.
describe('huge references', patience, () => {
  const SIZE = 2 ** 20;

  it.each(['a', '.', 'a.', '.a', 'a.#', '\n', '"\\'])(
    'are MISSING when they are a megabyte of %j',
    (piece) => {
      const key = piece.repeat(SIZE / piece.length);
      const app = tenon.compose(createContainer({ a: asValue({}) }), {
        m: createContainer({ a: asValue({}) }),
      });
      expect(has(app, key)).toBe(false);
      expect(outcome(() => resolve(app, `m.${key}`))).toEqual({ code: 'MISSING' });
      expect(outcome(() => given(`#${key}`))).toEqual({ code: 'MISSING' });
      expect(given(optional(`#${key}`, 'fallback'))).toBe('fallback');
    },
  );

  it('find a name of a megabyte, and a path into it', () => {
    const name = 'a.'.repeat(SIZE / 2);
    expect(given(`#${name}.b.at`, new Map([[name, tree('', 1)]]))).toBe('/b');
  });

  it('take one # off a megabyte of them', () => {
    expect(given('#'.repeat(SIZE))).toHaveLength(SIZE - 1);
  });

  it('are read from an array of a hundred thousand', () => {
    expect(given(Array.from({ length: 100_000 }, () => ref('a')))).toHaveLength(100_000);
  });

  it.each([
    ['lazies', lazy],
    ['optionals', optional],
    ['arrays', (inner: unknown) => [inner]],
    ['objects', (inner: unknown) => ({ inner })],
  ])('are LIMIT inside a hundred thousand %s', (_, around) => {
    const nested = Array.from({ length: 100_000 }).reduce((inner) => around(inner), ref('a'));
    expect(outcome(() => given(nested))).toEqual({ code: 'LIMIT' });
  });

  it('are searched for once in data that is shared many times over', () => {
    const shared = Array.from({ length: 60 }).reduce((inner) => [inner, inner], 'text');
    expect(given(shared) === shared).toBe(true);
  });
});
