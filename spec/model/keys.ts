import fc from 'fast-check';

const TRICKY = ['__proto__', 'constructor', 'toString', 'then', '', '0', 'v0', 'c0', 'scope', 'a.b', '#a'];
const PIECES = [...'"\'`\\\n\r\u2028\u2029\0\ud800{}[](),;:$ a', '*/', '${', '");throw 1;("', '\\u'];

/** `count` different keys: symbols, names that objects already have, and text that would break out of a string. */
export const awkwardKeys = (count: number): fc.Arbitrary<(string | symbol)[]> =>
  fc
    .array(
      fc.tuple(
        fc.oneof(
          fc.constantFrom('__proto__', ...TRICKY),
          fc.string({ unit: fc.constantFrom(...PIECES), maxLength: 5 }),
        ),
        fc.nat(4),
      ),
      { minLength: count, maxLength: count },
    )
    .map((drawn) =>
      drawn.map(([text, kind], i) => {
        if (kind === 4) return Symbol(text);
        return drawn.findIndex(([other]) => other === text) === i ? text : `${text}~${i}`;
      }),
    );
