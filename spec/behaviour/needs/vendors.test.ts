import { inspect } from 'node:util';
import { type as ark3 } from 'arktype';
import { type as ark2 } from 'arktype-2';
import { asData, asFunction, asInput, check, createContainer, createScope, resolve } from 'tenon-di';
import * as v from 'valibot';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { z } from 'zod';
import * as mini from 'zod/mini';
import { z as z3 } from 'zod-3';
import { errorOf, faults, received } from './support.ts';

const SECRET = 'hunter2';
const printed = (need, given) =>
  inspect(
    errorOf(() => received(need, given)),
    { depth: 9 },
  ).toLowerCase();

/** What a factory gets for a dependency that is not defined. */
const absent = (need) =>
  resolve(createContainer({ it: asFunction(({ port }) => [port], { need: { port: need } }) }), 'it')[0];

describe.each([
  ['ArkType 2', ark2],
  ['ArkType 3', ark3],
])('%s', (_name, type) => {
  it.each([
    ['a union', type('string.uuid | string.hex'), SECRET],
    ['a union of literals', type({ mode: "'a' | 'b'" }), { mode: SECRET }],
    ['a union of objects', type({ a: 'string.uuid' }).or({ b: 'string.hex' }), { a: SECRET, b: SECRET }],
    ['two constraints', type('string.hex & string > 9'), SECRET],
    ['a predicate', type('string').narrow((text, context) => context.mustBe(`other than ${text}`)), SECRET],
    ['a parser', type('string.json.parse'), SECRET],
  ])('never prints the value, with %s', (_kind, need, given) => {
    expect(printed(need, given)).toContain('is not what');
    expect(printed(need, given)).not.toContain(SECRET);
  });

  it('says what was wanted', () => {
    const need = type({ host: 'string', mode: "'a' | 'b'", port: 'number > 3' });
    expect(faults(need, { mode: 'c', port: 1 })).toEqual([
      'host is missing',
      'mode must be "a" or "b"',
      'port must be more than 3',
    ]);
  });
});

describe.each([
  ['zod 4', z],
  ['zod 3', z3],
])('%s', (_name, zod) => {
  const number = zod.number();

  it.each([
    ['optional', number.optional(), undefined],
    ['nullish', number.nullish(), undefined],
    ['default', number.default(3), 3],
    ['catch', number.catch(3), 3],
    ['a union', zod.union([number, zod.undefined()]), undefined],
    ['a default that is transformed', number.default(3).transform(String), '3'],
    ['a default that is piped', number.default(3).pipe(number), 3],
    ['a default that is wrapped', number.default(3).nullable().readonly().brand(), 3],
  ])('lets a dependency be absent with %s', (_kind, need, value) => {
    expect(absent(need)).toBe(value);
    expect(absent({ value: need, optional: true })).toBe(value);
  });

  it('requires it otherwise', () => {
    for (const need of [number, number.nullable(), number.transform(String), zod.array(number.optional())]) {
      expect(errorOf(() => absent(need)).code).toBe('MISSING');
    }
  });

  it('runs a transform that throws once, and reports it as a broken need or input', () => {
    const parse = vi.fn((text) => JSON.parse(text));
    const schema = zod.string().transform(parse);
    expect(faults(schema, SECRET)).toEqual(['it made its check throw a SyntaxError']);
    expect(parse).toHaveBeenCalledOnce();
    const app = createContainer({ body: asInput({ schema }) });
    expect(errorOf(() => createScope(app, { body: SECRET })).code).toBe('INPUT');
    expect(resolve(createScope(app, { body: '1' }), 'body')).toBe(1);
  });

  it('refuses what is async', () => {
    for (const need of [number.refine(async () => true), number.transform(async () => 1)]) {
      expect(errorOf(() => received(need, 1)).message).toContain('is async');
    }
  });

  it('keeps the fixed message of a check, and no message that saw the value', () => {
    expect(faults(zod.object({ key: zod.string().min(9, 'use a longer key') }), { key: SECRET })).toEqual([
      'key is refused: use a longer key',
    ]);
    const quoting = zod.string().superRefine((text, context) => {
      context.addIssue({ code: 'custom', message: `not ${text}` });
    });
    expect(faults(quoting, SECRET)).toEqual(['it fails the custom check']);
  });
});

describe('a refinement', () => {
  const never = () => false;

  it.each([
    ['a string', z.number().refine(never, 'use an even number')],
    ['error', z.number().refine(never, { error: 'use an even number' })],
    ['message', z.number().refine(never, { message: 'use an even number' })],
    ['zod/mini', mini.number().check(mini.refine(never, 'use an even number'))],
    [
      "zod 3's superRefine",
      z3
        .number()
        .superRefine((_, context) => context.addIssue({ code: 'custom', message: 'use an even number' })),
    ],
  ])('keeps its fixed message, given with %s', (_how, need) => {
    expect(faults(need, 1)).toEqual(['it is refused: use an even number']);
  });

  it.each([
    z.string().refine(never, { error: (issue) => `not ${issue.input}` }),
    z.string().refine(never, { error: (...args) => `not ${args[0].input}` }),
    z3.string().refine(never, (text) => ({ message: `not ${text}` })),
    v.pipe(
      v.string(),
      v.rawCheck(({ dataset, addIssue }) => addIssue({ expected: `not ${dataset.value}` })),
    ),
  ])('loses a message that is made from the value (%#)', (need) => {
    expect(faults(need, SECRET)).toEqual([expect.stringMatching(/^it fails the \w+ check$/)]);
  });
});

describe('zod/mini', () => {
  it('takes a union, which may let the dependency be absent', () => {
    const need = mini.union([mini.string(), mini.number()]);
    expect(received(need, 1)).toBe(1);
    expect(faults(need, true)).toEqual(['it fails the invalid_union check']);
    expect(errorOf(() => absent(need)).code).toBe('MISSING');
    expect(absent(mini.union([mini.string(), mini.undefined()]))).toBeUndefined();
  });
});

describe('valibot', () => {
  it('takes fields named kind and async', () => {
    const given = { kind: 'job', async: true };
    expect(received(v.object({ kind: v.string(), async: v.boolean() }), given)).toEqual(given);
    expect(absent(v.optional(v.unknown(), given))).toEqual(given);
  });

  it('does not read nonOptional as optional', () => {
    expect(errorOf(() => absent(v.nonOptional(v.optional(v.number())))).code).toBe('MISSING');
    expect(absent(v.nullable(v.optional(v.number(), 3)))).toBe(3);
  });
});

describe('another vendor', () => {
  const failing = (issues) => ({ '~standard': { version: 1, vendor: 'test', validate: () => ({ issues }) } });

  it('fails with an empty list of issues', () => {
    expect(faults(failing([]), 1)).toEqual(["it fails the schema's check"]);
    expect(check(createContainer({ it: asData(1, { schema: failing([]) }) }))).toMatchObject([
      { code: 'NEED' },
    ]);
  });

  it('is not trusted with what it expected', () => {
    expect(printed(failing([{ message: '', expected: SECRET }]), SECRET)).not.toContain(SECRET);
  });
});

describe('data from the environment', () => {
  const PORT = { TENON_PORT: { format: Number }, TENON_HOST: { default: 'localhost' } };

  it.each([
    ['whole', { it: asData(process.env, { schema: PORT }) }, 'it'],
    ['nested', { it: asData({ env: process.env }, { schema: { env: { properties: PORT } } }) }, 'it.env'],
  ])('is a checked, frozen copy: %s', (_how, definitions, key) => {
    vi.stubEnv('TENON_PORT', '80');
    onTestFinished(() => void vi.unstubAllEnvs());
    const env = resolve(createContainer(definitions), key);
    expect(env).toMatchObject({ TENON_PORT: 80, TENON_HOST: 'localhost' });
    expect(Object.isFrozen(env)).toBe(true);
    expect([process.env.TENON_PORT, process.env.TENON_HOST]).toEqual(['80', undefined]);
  });

  it('is not taken for an instance, whose format cannot be applied', () => {
    class Settings {
      port = '80';
    }
    const problemsWith = (port) =>
      check(createContainer({ it: asData(new Settings(), { schema: { port } }) }));
    expect(problemsWith({ type: 'string' })).toEqual([]);
    expect(problemsWith({ format: Number })[0].message).toContain('port cannot get its default or format');
  });
});
