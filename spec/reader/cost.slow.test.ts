// biome-ignore-all lint/suspicious/noTemplateCurlyInString: the strings are JavaScript source
import { asClass, asFunction, asValue, check, createContainer } from 'tenon-di';
import { describe, expect, it, vi } from 'vitest';
import { listTokens } from '../../lib/reader/body/code.ts';
import { readUses } from '../../lib/reader/body/inherited-uses.ts';
import { uncompiled } from '../../lib/reader/signature/compiled.ts';

vi.mock('../../lib/reader/body/code.ts', async (original) => {
  const actual = await original();
  return { ...actual, listTokens: vi.fn(actual.listTokens) };
});

it('reads no body whose signature says everything, even in a strict check', () => {
  class Base {
    constructor({ db }) {
      this.db = db;
    }
  }
  class Own extends Base {
    constructor({ db, log }) {
      super({ db });
      this.log = log;
    }
  }
  const definitions = {
    db: asValue(1),
    log: asFunction(() => 2),
    base: asClass(Base),
    bare: asClass(class extends Base {}),
    own: asClass(Own),
    positional: asFunction((db, log) => [db, log]),
    lone: asFunction((db) => db.size),
  };
  expect(check(createContainer(definitions), { strict: true })).toEqual([]);
  expect(listTokens).not.toHaveBeenCalled();
  check(createContainer({ ...definitions, reading: asFunction((opts) => opts.db) }), { strict: true });
  expect(listTokens).toHaveBeenCalledOnce();
});

// At this size quadratic work is some 10^9 steps, so finishing soon shows that the work is not.
describe('the body reader, on 50,000 repeats', () => {
  const COUNT = 50_000;

  it.each([
    'o.a;',
    'o.a\n',
    'f(o.a),',
    'o.a+',
    'x&&o.a;',
    'if(x)o.a;',
    'var{a}=o;',
    'x=o=>o.b;o.a;',
    '`${o.a}`;',
    'this.x=o;',
    'f(o);',
  ])('finds a use in each %j', (piece) =>
    expect(readUses(`(o) => { ${piece.repeat(COUNT)} 0 }`, 0)).toHaveLength(COUNT),
  );

  it.each([
    ['(', ')'],
    ['{', '}'],
    ['x=>', ''],
    ['if(x)', ''],
  ])('cannot tell what is nested that deep in %s', (open, close) => {
    expect(readUses(`(o) => { ${open.repeat(COUNT)} o.a ${close.repeat(COUNT)} }`, 0)).toMatchObject([
      { kind: 'lost' },
    ]);
  });

  it.each([' ', 'a', 'a,', '.', '})', ';'])('takes no run of %j for a compiled function', (piece) => {
    for (const start of ['', '(', '(a) => ', '(a) => f(this, [']) {
      const source = `${start}${piece.repeat(COUNT * 10)} function`;
      expect(uncompiled(source)).toBe(source);
    }
  });

  it.each(['', 'f()'])('reads a constructor that copies that many, and ends with %j', (end) => {
    expect(
      readUses(`class { constructor(o) { ${'this.a = o.a;\n  '.repeat(COUNT)}${end}} }`, 0),
    ).toHaveLength(COUNT);
  });

  it('wires that many reads', () => {
    const names = Array.from({ length: COUNT - 1 }, (_, i) => `s${i}`);
    const it = asFunction(new Function('o', names.map((name) => `o.${name};`).join('')));
    const app = createContainer({ ...Object.fromEntries(names.map((name) => [name, asValue(1)])), it });
    expect(check(app, { strict: true })).toEqual([]);
  });
});
