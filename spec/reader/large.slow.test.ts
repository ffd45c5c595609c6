// biome-ignore-all lint/suspicious/noTemplateCurlyInString: the strings are JavaScript source
import { describe, expect, it } from 'vitest';
import { readSource } from '../../lib/reader/signature/source.ts';

// At this size quadratic work is some 10^11 steps, so finishing at all shows that the work is not.
const SIZE = 2 ** 20;
const fill = (piece: string) => piece.repeat(SIZE / piece.length);
const db = { kind: 'name', name: 'db', optional: false };

describe('the signature reader, on a megabyte', () => {
  it.each([' ', '\n', ';', 'x;', '/**/', '//\n', 'm(){}', 'x=a/b;', 'x=/[/]/;', "'c';", 'x=a.constructor\n'])(
    'finds the constructor below a run of %j',
    (piece) => expect(readSource(`class { ${fill(piece)} constructor(db) {} }`)).toEqual([db]),
  );

  it.each([
    ['(', ')'],
    ['[', ']'],
    ['{a:', '}'],
    ['`${', '}`'],
    ['class{x=', '}'],
  ])('skips a default nested in %s without recursion', (open, close) => {
    const nested = `${fill(open)}0${close.repeat(SIZE / open.length)}`;
    expect(readSource(`(x = ${nested}, db) => {}`)).toEqual([{ ...db, name: 'x', optional: true }, db]);
  });

  it.each(['', '= 1'])('reads 100,000 keys (%j)', (initial) => {
    const names = Array.from({ length: 100_000 }, (_, index) => `key${index}`);
    const [pattern] = readSource(`({ ${names.map((name) => name + initial)} }) => {}`) ?? [];
    expect(pattern).toHaveProperty('keys.length', names.length);
  });

  const pieces = [
    ' ',
    'a',
    '1',
    '1e',
    'a ',
    'a:',
    '; ',
    '/*',
    '/* ',
    '/[',
    '=/',
    "'\\",
    '"',
    '`${',
    '\\u',
    '(',
  ];
  it.each(pieces)('gives up on an unfinished run of %j', (piece) => {
    for (const start of ['', '(', '({', '(a = ', 'class ', 'class { constructor; ', 'class { constructor(']) {
      expect(readSource(start + fill(piece))).toBeUndefined();
    }
  });

  it('survives a token too long for the regular expression engine', () => {
    const reading = readSource(`(db = '${'\\n'.repeat(20 * SIZE)}') => {}`);
    expect([undefined, [{ ...db, optional: true }]]).toContainEqual(reading);
  });
});
