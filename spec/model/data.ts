import fc from 'fast-check';

/** Everything that can be seen of `root` without calling it, as a list to compare with a later one. */
export function snapshot(root: unknown): unknown[] {
  const facts: unknown[] = [];
  const reached = new Set([root]);
  for (const value of reached) {
    if (Object(value) !== value) continue;
    const object = value as object;
    facts.push(object, Object.getPrototypeOf(object), Object.isExtensible(object));
    const inside = object instanceof Map ? [...object].flat() : [];
    for (const key of Reflect.ownKeys(object)) {
      const { value: field, ...flags } = Object.getOwnPropertyDescriptor(object, key) as PropertyDescriptor;
      facts.push(key, ...Object.values(flags));
      inside.push(field);
    }
    for (const each of inside) reached.add(each);
    facts.push(...inside);
  }
  return facts;
}

const MARK = Symbol('mark');

/** Data that deep comparison and deep copying tend to get wrong. */
export const awkwardData = fc.letrec((tie) => ({
  data: fc.oneof(
    { maxDepth: 3 },
    fc.constantFrom(0, Number.NaN, '', 'text', '#a', null, undefined, true),
    fc.array(tie('data'), { maxLength: 2 }),
    fc.dictionary(fc.constantFrom('x', 'y', '__proto__', 'constructor', 'valueOf'), tie('data'), {
      maxKeys: 2,
    }),
    tie('data').map((value) => ({ [MARK]: value })),
    tie('data').map((value) => new Map([['x', value]])),
    tie('data').map((value) => {
      const loop: Record<string, unknown> = { value };
      loop.self = [loop];
      return loop;
    }),
  ),
})).data;
