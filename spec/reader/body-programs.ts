// biome-ignore-all lint/suspicious/noTemplateCurlyInString: the strings are JavaScript source
// Generates functions that do all sorts of things with a parameter `o`. Each read has a name of its own.
import fc from 'fast-check';

// In a template, E is an expression, S a statement, B a block's statements, and @ a fresh name.
const READS = ['o.@', "o['@']", 'o?.@', 'o.@.y', 'o.@()', 'x', 'x.o', "'o.no'", '/o.no/', '1'];
const ESCAPES = [
  'f(o)',
  'o[x]',
  '(o = x)',
  '(o.@ = 1)',
  'o.@++',
  'delete o.@',
  '([o.@] = x)',
  '({ o })',
  '!o[x]',
];
const EXPRESSIONS = [
  ...[
    'E && E',
    'E || E',
    '(E) ?? (E)',
    'E ? E : E',
    'E + E',
    'E < E',
    '(E, E)',
    '!E',
    'typeof o',
    "'k' in o",
  ],
  ...['f(E, E)', 'f?.(E)', 'x?.y[E]', 'x?.y(E).z(E)', 'new F(E)', '[E, ...E]', '`${E} o.no ${E}`'],
  ...[
    '(x = E)',
    '(x ||= E)',
    '(x[E] = E)',
    '([x = E] = E)',
    '({ y: x = E } = E)',
    '({ o: E, [E]: E, if: E })',
  ],
  ...['(() => E)', '(o => E)', '(x ? o => E : E)', '((y = E) => {B})', '(({ o }) => E)', '(({ o: y }) => E)'],
  ...['(([, o = E]) => E)', '(async (...o) => {B})', 'function (y) {B}', 'function (y, o) {B}'],
  ...['({ m(o) {B}, get o() {B}, catch(y = E) {B} })', 'class extends (E) { y = E; static {B} m() {B} }'],
];
const SIMPLE = [
  ...[
    'x = E',
    'x = E, E',
    'f(E)',
    'var v = E, w = E',
    'var { @, @: v = E } = o',
    ';({ @: x } = o)',
    'x = o => E',
  ],
  ...['var { k: [v = E] } = E', 'this.y = E', 'x = () => {B}', 'x++', 'return E', 'return', 'throw E'],
];
const COMPOUND = [
  ...['if (E) S', 'if (E) S else S', 'if (E) {B} else {B}', 'while (E) S', 'do S while (E)\n', '{B}'],
  ...['for (let i = E; E; E) S', 'for (const y of E) S', 'for (const o of x) S', 'for (x in E) {B}'],
  ...['try {B} catch {B}', 'try {B} catch (o) {B} finally {B}', 'switch (E) { case E: B default: B }'],
  ...['@: { if (x) break %; B}', '{ const o = 1; B}', '{B let { o } = x; }', '{ function g(y) {B} }'],
  ...['x = function () {B if (x) { var o } };'],
];

function expand(template: string, depth: number, random: (limit: number) => number, fresh: () => string) {
  const pick = (list: string[]) => list[random(list.length)];
  let latest = '';
  const choose = {
    E: () => pick(random(40) ? (depth > 0 && random(2) ? EXPRESSIONS : READS) : ESCAPES),
    S: () => (depth > 0 && random(2) ? pick(COMPOUND) : pick(SIMPLE) + pick([';', '\n', ' // o.no\n'])),
    B: () => 'S '.repeat(random(depth > 0 ? 4 : 2)),
  };
  return template.replace(/[ESB@%]/g, (hole) => {
    if (hole === '@') latest = fresh();
    if (hole === '@' || hole === '%') return latest;
    return expand(choose[hole](), hole === 'B' ? depth : depth - 1, random, fresh);
  });
}

const FORMS = [
  '(function (o) {S S B})',
  '(async o => {S S B})',
  '((o, y = E) => E)',
  '(function* (o) {S})',
  '(class { constructor(o) { this.a = o.@; this.#b=o.@\n this.c = o.@,this.d = o.@} })',
  '(class extends P { y = 1; constructor(o) { super(); S B} m(o) {B} })',
];

export const bodies = fc.noShrink(fc.gen()).map((gen) => {
  let count = 0;
  const random = (limit: number) => gen(() => fc.noBias(fc.nat(limit - 1)));
  return expand(FORMS[random(FORMS.length)], 3, random, () => `n${count++}`);
});
