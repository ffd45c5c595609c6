// biome-ignore-all lint/suspicious/noTemplateCurlyInString: the strings are JavaScript source
import { EventEmitter } from 'node:events';
import { runInNewContext } from 'node:vm';
import { describe, expect, it } from 'vitest';
import { declarerOf, readSignature } from '../../lib/reader/signature/signature.ts';
import { signatureOf } from './notation.ts';

class Base {
  constructor(db: unknown, log: unknown) {
    Object.assign(this, { db, log });
  }
}

// Built from text, so that no compiler or formatter tidies the case away.
const build = (source: string): object => runInNewContext(`(${source})`, { Base, EventEmitter });
const reads = (source: string, expected?: string) => expect(signatureOf(build(source))).toBe(expected);

describe('a function', () => {
  it.each([
    ['function () {}', ''],
    ['function named(db, log,) {}', 'db, log'],
    ['async function* (db, log = 1) {}', 'db, log?'],
    ['db => (log) => 1', 'db'],
    ['async db => 1', 'db'],
    ['async => 1', 'async'],
    ['async (db) => 1', 'db'],
    ['{ class(db) {} }.class', 'db'],
    ['{ class /**/ (db) {} }.class', 'db'],
    ['{ async(db) {} }.async', 'db'],
    ['{ function(db) {} }.function', 'db'],
    ["{ '(no)'(db) {} }['(no)']", 'db'],
    ["{ async *[((no) => 'm')()](db) {} }.m", 'db'],
    [
      "({ db, log: logger, 'a.b': x, nested: { y }, n = 3, ...rest } = {}) => 1",
      '{db log a.b nested n? ...}',
    ],
    ['({ a: { b = 1 }, c: [d] = [] }, e) => 1', '{a c?}, e'],
    ['({ db, db: again }) => 1', '{db}'],
    ['({ a = 1, a: x, b: y, b = 1, c = 1, c: z = 2 }) => 1', '{a b c?}'],
    ['({ __proto__: a, constructor: b, 0: c }) => 1', '{__proto__ constructor 0}'],
    ["({ 10: a, 1.5: b, 1e+21: c, 1.25e-7: d, 'a\"b': e }) => 1", '{10 1.5 1e+21 1.25e-7 a"b}'],
    ['(é) => 1', 'é'],
    ["({ café, na\\u00efve, '\\u00e9': e }) => 1", '{café naïve é}'],
    ['([a, b], { [key]: c, d }, db, ...rest) => 1', '_, _, db, _'],
  ])('%s takes (%s)', reads);

  it.each([
    '/* it\'s ) */ a /* , no */ = 1 // " ( {\n',
    "a = ', no)'",
    'a = "\\", no"',
    'a = /[/,)]\\/, no/g',
    'a = `, no) ${`}${{ x: 1 }.x}`} \\${`',
    'a = (no, never) => { if (no) /[)}]/.test(never); return /,/ }',
    'a = (1) / 2',
    'a = x.return / 2',
    'a = x.if(1) / 2',
    'a = 1. / 2',
    'a = typeof /,/',
    'a = proof / 2',
    'a = offset / 2',
    "a = 'one \\\n, no'",
    'a = "one \\\n, no"',
    'a = `one \\\n, no`',
    'a = /\\ [\\ \\]/,)]/',
  ])('keeps its names around %j', (first) => {
    reads(`(${first}, b = 1 / 2) => 1`, 'a?, b?');
    reads(`({ ${first}, b = 1 / 2 }) => 1`, '{a? b?}');
  });
});

describe('a class', () => {
  it.each([
    '',
    'a; #b; static c;',
    'a = 1\n',
    'a = b++\n',
    'static {} static { class A { constructor(no) {} } }',
    'run(no) { return this.constructor(no) / 2 }',
    'static constructor(no) {}',
    "static async *'constructor'(no) {}",
    "['constructor'](no) {}",
    'Inner = class { constructor(no) {} }\n',
    'a = function constructor(no) {};',
    'a = b.\nconstructor(no);',
    'a = b.static\n',
    'close(no) {}',
    'getter\n',
    "'a\\x63'(no) {}",
    "a = 'constructor(no) {'; b = `\nconstructor(no) {`;",
    '/* constructor(no) {} */ // constructor(no) {}\n',
  ])('has its own constructor read below %j', (above) => {
    reads(`class A { ${above} constructor({ db }) {} }`, '{db}');
    reads(`class extends Base { ${above} 'constructor'(db) {} }`, 'db');
    reads(`class { ${above} }`, '');
  });

  it('may spell its constructor with an escape', () => reads('class { \\u0063onstructor(db) {} }', 'db'));

  it.each([
    'class { constructor(no) {} }',
    'function (no) {}',
    '{ constructor(no) {}, Base }.Base',
    '(Base)',
    'new { Maker: function () { return Base } }.Maker',
  ])('is not confused by extending %s', (parent) =>
    reads(`class extends ${parent} { constructor(db) {} }`, 'db'),
  );

  it.each([
    ["class{constructor(db){}a=';constructor(no)'}", 'db'],
    ['class{reconstructor(no){}}', ''],
    ['class{/*;constructor(no)*/}', ''],
    ['class /*{constructor(no)*/ {}', ''],
  ])('is not misled by a look-alike in the minified %s', reads);

  it('keeps its own rest parameter if it has no parent', () =>
    reads('class { constructor(...args) { args.shift() } }', '_'));
});

describe('a subclass', () => {
  it.each([
    '',
    'kind = this.constructor.name',
    'constructor(...args) { super(...args); this.x = args }',
    'constructor() { super(...arguments), this.x = 1 }',
    'constructor(...args) { super(...arguments) }',
    'constructor(...args) { const later = () => super.run(); super(...args) }',
    'constructor(){var t;super(...arguments),t=this}',
    'constructor(...t){var e;(e=super(...t)).x=1}',
  ])("takes its parent's parameters with %j", (body) => {
    const source = `class extends (class extends Base {}) { ${body} }`;
    reads(source, 'db, log');
    expect(declarerOf(build(source))).toBe(Base);
  });

  it.each([
    ['constructor() { super(1, 2) }', ''],
    ['constructor() { super(...defaults) }', ''],
    ['constructor(own) { super(...arguments) }', 'own'],
    ['constructor(...args) { super(1, ...args) }', '_'],
    ['constructor(...args) { super(...args.slice(1)) }', '_'],
    ['constructor([a] = list) { super(...list) }', '_'],
    ['constructor(...args) { return {} } run(args) {}', '_'],
  ])('keeps its own with %j', (body, expected) => {
    const subclass = build(`class extends Base { ${body} }`);
    expect(signatureOf(subclass)).toBe(expected);
    expect(declarerOf(subclass)).toBe(subclass);
  });

  it.each(['EventEmitter', 'Map', 'null', 'function (no) {}'])('of %s takes nothing', (parent) => {
    const source = `class Bus extends ${parent} {}`;
    reads(source, '');
    expect(declarerOf(build(source))).toHaveLength(0);
  });

  it('reaches an ancestor 5,000 classes up', () => {
    let last = Base;
    for (let count = 0; count < 5000; count++) last = class extends last {};
    expect(signatureOf(last)).toBe('db, log');
  });
});

describe('readSignature', () => {
  it.each([
    'Map',
    'Math.max',
    '((db) => 1).bind(null)',
    'new Proxy(class { constructor(db) {} }, {})',
    '(a = {} / 2, b = 1 / 2) => 1',
    '(a = b++ / 2, c = 1 / 2) => 1',
    '(a = async () => await /,/) => 1',
    '(a = async () => await /,/g, b = 1 / 2) => 1',
    '(a = () => { let x\n/[)]/ }) => 1',
    '(a <!-- , no\n) => 1',
    '({ 0x10: a }) => 1',
    "({ '\\x61': a }) => 1",
    '(\\u{61}) => 1',
    'class { static\nconstructor(no) {} }',
    'class { a = ++\nconstructor(no).b }',
    'class extends Base { constructor(...args) { args.shift(); super(...args) } }',
    'class extends Base { constructor() { class A extends Base { constructor() { super(...arguments) } } } }',
    'class extends (class { constructor(a = {} / 2) {} }) {}',
  ])('says that it cannot tell for %j', (source) => reads(source, undefined));

  it("ignores a function's own toString", () => {
    expect(signatureOf(Object.assign((db: unknown) => db, { toString: () => '(no) => 1' }))).toBe('db');
  });

  it('reads a function once', () => expect(readSignature(Base)).toBe(readSignature(Base)));
});
