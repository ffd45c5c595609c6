import type { LiteralSchema, Need } from 'tenon-di';
import * as v from 'valibot';
import { describe, expect, it } from 'vitest';
import { errorOf, faults, received } from './support.ts';

describe('a literal schema', () => {
  it.each<[LiteralSchema['type'], unknown, unknown, string]>([
    ['boolean', false, 0, 'a boolean, but is a number'],
    ['object', {}, null, 'an object, but is null'],
    ['array', [], {}, 'an array, but is an object'],
    [String, '', 1, 'a string, but is a number'],
    [Date, new Date(), {}, 'a Date, but is an object'],
    [['string', Array], [], 1, 'a string or an array, but is a number'],
  ])('checks the type %s', (type, good, bad, text) => {
    expect(received({ value: { type } }, good)).toBe(good);
    expect(faults({ value: { type } }, bad)).toEqual([`it must be ${text}`]);
  });

  it('formats before the check and validates after it', () => {
    const value = { format: Number, type: 'number', validate: (n: number) => n * 2, default: 4 } as const;
    expect(received({ value }, '21')).toBe(42);
    expect(received({ value }, undefined)).toBe(8);
    expect(faults({ value }, 'many')).toEqual(['it must be a number, but is NaN']);
  });

  it('keeps the value when validate returns nothing', () => {
    expect(received({ value: { validate() {} } }, 1)).toBe(1);
  });

  it('applies items and a single properties schema to every part', () => {
    for (const value of [{ items: { format: Number } }, { properties: { format: Number } }]) {
      expect(received({ value }, ['1', '2'])).toEqual([1, 2]);
      expect(received({ value }, { a: '1' })).toEqual({ a: 1 });
      expect(faults({ value }, 'text')).toEqual(['it must be an object, but is a string']);
    }
  });

  it('takes properties that are named like its own fields', () => {
    const value = { properties: { type: { type: 'string' }, items: v.number() } } as const;
    expect(faults({ value }, { type: 1, items: '' })).toHaveLength(2);
  });

  it('keeps other properties, and adds none for an absent optional one', () => {
    const value = { properties: { a: { type: 'number' }, b: { default: 2 } } } as const;
    expect(received({ value }, { c: 3 })).toStrictEqual({ b: 2, c: 3 });
  });

  it('treats __proto__ and constructor as ordinary keys', () => {
    const given = JSON.parse('{ "__proto__": "1", "constructor": "2" }');
    expect(JSON.stringify(received({ value: { items: { format: Number } } }, given))).toBe(
      '{"__proto__":1,"constructor":2}',
    );
    expect(faults({ value: { properties: { toString: { required: true } } } }, {})).toEqual([
      'toString is missing',
    ]);
  });

  it('gives each taker its own copy of a default', () => {
    const need = { value: { default: [] } };
    (received(need, undefined) as number[]).push(1);
    expect(received(need, undefined)).toEqual([]);
  });
});

describe('a malformed need', () => {
  it.each<[unknown, string]>([
    ['string', 'must be an object, but is a string'],
    [undefined, 'must be an object, but is undefined'],
    [{ optinal: true }, 'Did you mean "optional"?'],
    [{ type: 'string' }, 'Use value, interface, optional, property, proxy.'],
    [{ optional: 'yes' }, 'invalid "optional"'],
    [{ interface: { method: [] } }, 'Did you mean "methods"?'],
    [{ interface: { methods: 'send' } }, 'invalid "methods"'],
    [{ proxy: 'lsit' }, 'Did you mean "list"?'],
    [{ proxy: 'toString' }, 'unknown proxy "toString"'],
    [{ value: { type: 'strnig' } }, 'invalid "type"'],
    [{ value: { type: 'strnig' } }, 'Did you mean "string"?'],
    [{ value: { [Symbol('id')]: {} } }, 'unknown field "Symbol(id)"'],
    [{ value: { type: [] } }, 'invalid "type"'],
    [{ value: { items: { requird: true } } }, 'Did you mean "required"?'],
  ])('%j is a DEFINITION error that names the service and the dependency', (need, text) => {
    const error = errorOf(() => received(need as Need, 1));
    expect(error.code).toBe('DEFINITION');
    expect(error.message).toContain('need of "object" for "dependency"');
    expect(error.message).toContain(text);
  });

  it('is past the limit if its schema is cyclic', () => {
    const value: { items?: LiteralSchema } = {};
    value.items = value;
    expect(errorOf(() => received({ value }, [])).code).toBe('LIMIT');
  });
});
