import assert from 'node:assert/strict';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { awkwardData } from './data.ts';
import { SYMBOL, unfold } from './modules.ts';
import { cases, patience } from './settings.ts';
import { tenon } from './tenon.ts';

const { asExternal, asFunction, asValue, check, compose, createContainer, merge, ref, resolve, wrap } = tenon;

const KEYS = ['a', 'b', SYMBOL];
const [reader, both] = [{ read() {} }, { read() {}, write() {} }];
const needs = (method: string) => ({ interface: { methods: [method] } });
const hold = (part: unknown) => ({ ...both, part });
const wrappers = [(inner: object) => ({ ...inner, wrapped: 1 }), (inner: object) => ({ read() {}, inner })];

/** Each call makes a new record, so that equal ones are not the same object. */
const RECORDS = [
  () => asExternal(),
  () => asExternal(needs('read')),
  () => asExternal(needs('write')),
  () => asValue(reader),
  () => asValue(reader),
  () => asValue(both, { tags: ['t'] }),
  () => asFunction(hold, { args: [tenon.optional(ref('b'))] }),
];

const drafts = fc.record({
  records: fc.uniqueArray(fc.tuple(fc.constantFrom(...KEYS), fc.constantFrom(...RECORDS)), {
    selector: ([key]) => key,
  }),
  wraps: fc.oneof(
    { weight: 3, arbitrary: fc.constant([]) },
    fc.array(fc.constantFrom(...wrappers), { maxLength: 2 }),
  ),
  /** Registered afterwards, where there is an external to fill. */
  fills: fc.constantFrom(undefined, undefined, reader, both),
  mounted: fc.constantFrom(false, false, false, true),
});

type Draft = typeof drafts extends fc.Arbitrary<infer Each> ? Each : never;

function build({ records, wraps, fills, mounted }: Draft): unknown {
  let container = createContainer({
    ...Object.fromEntries(records.map(([key, record]) => [key, record()])),
    members: tenon.asAlias(tenon.tagged('t')),
  });
  const [[key, record] = []] = records;
  if (fills && RECORDS.slice(0, 3).includes(record as never)) {
    container = tenon.register(container, { [key as string]: asValue(fills) });
  }
  if (key) for (const wrapper of wraps) container = wrap(container, key, wrapper);
  return mounted ? compose(createContainer(), { m: container }) : container;
}

function behaviour(make: () => unknown): unknown {
  let container: unknown;
  try {
    container = make();
  } catch (error) {
    if ((error as { code?: string }).code !== 'DUPLICATE') throw error;
    return 'refused';
  }
  const seen: unknown[] = [];
  return {
    services: [...KEYS, 'members', 'm.a', 'm.b', 'm.members'].map((key) =>
      unfold(() => resolve(container, key), seen),
    ),
    problems: check(container),
  };
}

describe('merge', patience, () => {
  it('is associative', () => {
    let accepted = 0;
    const property = fc.property(drafts, drafts, drafts, (...three) => {
      const [a, b, c] = three.map(build);
      const flat = behaviour(() => merge(a, b, c));
      assert.deepEqual(
        behaviour(() => merge(merge(a, b), c)),
        flat,
      );
      assert.deepEqual(
        behaviour(() => merge(a, merge(b, c))),
        flat,
      );
      if (flat !== 'refused') accepted++;
    });
    fc.assert(property, cases(400));
    expect(accepted).toBeGreaterThan(100);
  });

  it('is idempotent, also for containers that are only equal', () => {
    const property = fc.property(drafts, drafts, (first, second) => {
      const [a, b] = [build(first), build(second)];
      const alone = behaviour(() => a);
      assert.deepEqual(
        behaviour(() => merge(a, a)),
        alone,
      );
      assert.deepEqual(
        behaviour(() => merge(a, build(first))),
        alone,
      );
      assert.deepEqual(
        behaviour(() => merge(a, b, a, build(second))),
        behaviour(() => merge(a, b)),
      );
    });
    fc.assert(property, cases(200));
  });

  it('keeps the same data once, and refuses data that differs', () => {
    const holding = (data: unknown) => createContainer({ a: asValue({ data }) });
    const property = fc.property(awkwardData, awkwardData, (one, other) => {
      assert.equal((resolve(merge(holding(one), holding(one)), 'a') as { data: unknown }).data, one);
      try {
        merge(holding(one), holding(other));
      } catch (error) {
        return assert.equal((error as { code: string }).code, 'DUPLICATE');
      }
      expect(other).toEqual(one);
    });
    fc.assert(property, cases(300));
  });

  it('takes separate copies of plain data as equal', () => {
    const property = fc.property(fc.clone(fc.jsonValue(), 2), (copies) => {
      const merged = merge(...copies.map((data) => createContainer({ a: asValue(data) })));
      assert.equal(resolve(merged, 'a'), copies[0]);
    });
    fc.assert(property, cases(100));
  });
});
