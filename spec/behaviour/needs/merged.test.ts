import { asExternal, asFunction, asValue, check, createContainer, merge, register, resolve } from 'tenon-di';
import { describe, expect, it } from 'vitest';
import { errorOf } from './support.ts';

describe('merge', () => {
  // 2 ** 90 paths: only a comparison that visits each part once can end.
  const holding = (leaf) =>
    createContainer({ it: asValue(Array.from({ length: 90 }).reduce((part) => [part, part], [leaf])) });

  it('compares values whose parts are shared', () => {
    expect(resolve(merge(holding(1), holding(1)), 'it')).toHaveLength(2);
    expect(errorOf(() => merge(holding(1), holding(2))).code).toBe('DUPLICATE');
  });

  it('binds a filler by the needs of 1,600 externals', () => {
    const names = Array.from({ length: 1600 }, (_, i) => `method${i}`);
    const app = merge(
      ...names.map((name) => createContainer({ log: asExternal({ interface: { methods: [name] } }) })),
    );
    const log = Object.fromEntries(names.map((name) => [name, () => {}]));
    expect(resolve(register(app, { log: asValue(log) }), 'log')).toBe(log);
    expect(check(register(app, { log: asValue({ ...log, method1234: 1 }) }))).toMatchObject([
      { code: 'NEED', message: expect.stringContaining('method1234 must be a method') },
    ]);
  });

  it('applies each different need once, in order, with the proxies of its own container', () => {
    const [double, next] = [(n) => n * 2, (n) => n + 1];
    const wanting = (format) => createContainer({ n: asExternal({ value: { format } }) });
    const proxied = createContainer(
      { n: asExternal({ proxy: 'digits', value: { type: 'string' } }) },
      { proxies: { digits: (n) => [...String(n)] } },
    );
    const app = merge(merge(wanting(double), wanting(next)), proxied, wanting(double), wanting(next));
    expect(resolve(register(app, { n: asFunction(() => 5) }), 'n')).toBe(11);
    expect(resolve(merge(app, createContainer({ n: asValue(5) })), 'n')).toBe(11);
  });
});
