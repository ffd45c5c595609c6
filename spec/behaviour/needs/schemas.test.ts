import { inspect } from 'node:util';
import type { Need, Schema } from 'tenon-di';
import * as v from 'valibot';
import { describe, expect, it, vi } from 'vitest';
import { z } from 'zod';
import { errorOf, faults, received } from './support.ts';

const standard = (validate: (value: unknown) => unknown): Schema => ({
  '~standard': { version: 1, vendor: 'test', validate },
});

describe.each([
  [
    'valibot',
    v.object({ port: v.optional(v.number(), 25), to: v.array(v.object({ name: v.string() })) }),
    v.optional(v.number(), 3),
    v.optional(v.number()),
    v.number(),
  ],
  [
    'zod',
    z.object({ port: z.number().default(25), to: z.array(z.object({ name: z.string() })) }),
    z.number().default(3),
    z.number().optional(),
    z.number(),
  ],
  [
    'a literal',
    {
      value: {
        properties: {
          port: { type: 'number', default: 25 },
          to: { type: Array, items: { properties: { name: { type: 'string', required: true } } } },
        },
      },
    },
    { value: { type: 'number', default: 3 } },
    { value: { type: 'number', required: false } },
    { value: { type: 'number' } },
  ],
] as [string, Need, Need, Need, Need][])('%s schema', (_name, mail, defaulted, optional, required) => {
  it('gives pure data its defaults, and leaves the original alone', () => {
    const given = { to: [] };
    expect(received(mail, given)).toEqual({ port: 25, to: [] });
    expect(given).toEqual({ to: [] });
  });

  it('lists every bad field with its path', () => {
    expect(faults(mail, { port: '25', to: [{ name: 'a' }, { name: 1 }, {}] })).toEqual([
      'port must be a number, but is a string',
      'to[1].name must be a string, but is a number',
      'to[2].name is missing',
    ]);
  });

  it('injects an instance or an object with methods as itself', () => {
    class Mail {
      #to = [];
      get to() {
        return this.#to;
      }
    }
    for (const given of [new Mail(), { to: [], send() {} }, { to: [], at: [new Date()] }]) {
      expect(received(mail, given)).toBe(given);
      expect(given).not.toHaveProperty('port');
    }
  });

  it('runs no getter that it does not name', () => {
    const get = vi.fn();
    received(mail, Object.defineProperty({ to: [] }, 'connection', { get, enumerable: true }));
    expect(get).not.toHaveBeenCalled();
  });

  it('lets a dependency be absent only if it says so', () => {
    expect(received(defaulted, undefined)).toBe(3);
    expect(received(optional, undefined)).toBeUndefined();
    expect(faults(required, undefined)).toEqual(['it is missing']);
    expect(received(defaulted, 0)).toBe(0);
    expect(faults(defaulted, null)).toEqual(['it must be a number, but is null']);
    expect(faults(defaulted, Number.NaN)).toEqual(['it must be a number, but is NaN']);
  });
});

describe('pure data', () => {
  const replaced = v.pipe(
    v.unknown(),
    v.transform(() => 'output'),
  );

  it('may be cyclic, deep or wide', () => {
    const cyclic: Record<string, unknown> = {};
    cyclic.self = [cyclic];
    const deep = Array.from({ length: 50_000 }).reduce((inner) => ({ inner }), {});
    for (const given of [cyclic, deep, new Array(2 ** 31)]) expect(received(replaced, given)).toBe('output');
  });

  it('has no function under a symbol or a hidden key', () => {
    for (const given of [{ [Symbol.dispose]() {} }, Object.defineProperty({}, 'run', { value() {} })]) {
      expect(received(replaced, given)).toBe(given);
    }
  });
});

describe('a message', () => {
  const SECRET = 'hunter2';
  const quoting = (value: unknown) => {
    throw new Error(`bad value ${value}`);
  };

  it.each<[string, Need, unknown]>([
    ['a valibot type', v.number(), SECRET],
    ['a valibot picklist', v.picklist(['a', 'b']), SECRET],
    ['a valibot action', v.pipe(v.string(), v.url()), SECRET],
    ['a valibot message function', v.number((issue) => `not ${issue.input}`), SECRET],
    [
      'a transformed value',
      v.pipe(
        v.string(),
        v.toUpperCase(),
        v.email(({ input }) => input),
      ),
      SECRET,
    ],
    ['a throwing transform', v.pipe(v.string(), v.transform(JSON.parse)), SECRET],
    ['a zod enum', z.enum(['a', 'b']), SECRET],
    ['an unknown zod key', z.strictObject({}), { [SECRET]: 1 }],
    ['a zod message function', z.number({ error: (issue) => `not ${issue.input}` }), SECRET],
    ['another vendor', standard((value) => ({ issues: [{ message: `bad ${value}` }] })), SECRET],
    ['a throwing format', { value: { format: quoting } }, SECRET],
    ['a throwing validate', { value: { validate: quoting } }, SECRET],
    ['a member', { interface: { methods: ['send'] } }, { send: SECRET }],
  ])('never holds the value, with %s', (_name, need, given) => {
    const error = errorOf(() => received(need, given));
    expect(error.code).toBe('NEED');
    expect(inspect(error, { depth: 9, showHidden: true }).toLowerCase()).not.toContain(SECRET);
  });

  it('names the rule that failed and its bound', () => {
    expect(faults(v.pipe(v.string(), v.minLength(9), v.url()), 'a')).toEqual([
      'it fails the min_length check (>=9)',
      'it fails the url check',
    ]);
    expect(faults(z.number().min(0), -1)).toEqual(['it fails the too_small check (0)']);
    expect(faults(z.enum(['a', 'b']), 'c')).toEqual(['it fails the invalid_value check (a | b)']);
    expect(faults(v.strictObject({}), { prot: 1 })).toEqual(['prot is not allowed']);
  });

  it("keeps an author's fixed text", () => {
    expect(faults(v.object({ port: v.number('use a port number') }), { port: '' })).toEqual([
      'port is refused: use a port number',
    ]);
    const validate = () => {
      throw new Error('use an even number');
    };
    expect(faults({ value: { validate } }, 1)).toEqual(['it is refused: use an even number']);
  });

  it('quotes a key that could fake a line or a path', () => {
    expect(faults({ value: { items: { type: 'number' } } }, { 'a.b\nc': '', [Symbol('s')]: '' })).toEqual([
      '["a.b\\nc"] must be a number, but is a string',
      '[Symbol(s)] must be a number, but is a string',
    ]);
  });
});

describe('an async schema', () => {
  const reject = () => Promise.reject(new Error('late'));

  it.each<[string, Need]>([
    ['declared', v.pipeAsync(v.unknown(), v.checkAsync(reject))],
    ['inside a synchronous one', v.object({ a: v.pipeAsync(v.unknown(), v.checkAsync(reject)) as never })],
    ['as an async check', v.pipe(v.unknown(), v.check((async () => false) as never))],
    ['as a transform', v.pipe(v.unknown(), v.transform(reject))],
    ['from zod', z.unknown().refine(async () => false)],
    ['from another vendor', standard(reject)],
    ['as a literal format', { value: { format: reject } }],
    ['as a literal validate', { value: { properties: { a: { validate: reject } } } }],
  ])('is refused, with no unhandled rejection: %s', async (_name, need) => {
    const unhandled = vi.fn();
    process.on('unhandledRejection', unhandled);
    const error = errorOf(() => received(need, { a: 1 }));
    await new Promise(setImmediate);
    process.off('unhandledRejection', unhandled);
    expect(error).toMatchObject({ code: 'DEFINITION', message: expect.stringContaining('async') });
    expect(unhandled).not.toHaveBeenCalled();
  });

  it('is not suspected of a dependency that is a promise, or of a default that says async', () => {
    const promise = Promise.resolve();
    expect(received(v.instance(Promise), promise)).toBe(promise);
    expect(received(v.optional(v.unknown(), { async: true }), undefined)).toEqual({ async: true });
  });
});
