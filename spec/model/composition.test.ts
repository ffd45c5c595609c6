import assert from 'node:assert/strict';
import fc from 'fast-check';
import { describe, it } from 'vitest';
import { definitionsOf, type Key, modules, NAMES, SYMBOL, unfold, WANTED } from './modules.ts';
import { cases, patience } from './settings.ts';
import { tenon } from './tenon.ts';

const { asExternal, asFunction, asValue, compose, createContainer, merge, ref, resolve } = tenon;

/** A public service through which a test sees each name as the module itself does, private or not. */
const windows = Object.fromEntries(
  WANTED.map((key, i) => [
    `window${i}`,
    asFunction((x: unknown) => x, { args: [ref(key)], lifetime: 'transient' }),
  ]),
);

function view(container: unknown, prefix = '', seen: unknown[] = []): unknown[] {
  return Object.keys(windows).map((name) => unfold(() => resolve(container, prefix + name), seen));
}

const toModule = (blueprints: Parameters<typeof definitionsOf>[1]) =>
  createContainer({ ...definitionsOf('module', blueprints), ...windows });

const hosts = modules().map((blueprints) => createContainer(definitionsOf('host', blueprints)));

describe('compose', patience, () => {
  it('changes nothing that a module resolves internally, however deep and whatever its hosts define', () => {
    const layers = fc.array(fc.tuple(fc.constantFrom('m', 'n', 'a', 'p.q'), hosts), {
      minLength: 1,
      maxLength: 3,
    });
    const property = fc.property(modules(), layers, (blueprints, around) => {
      const module = toModule(blueprints);
      const app = around.reduce((inner, [namespace, host]) => compose(host, { [namespace]: inner }), module);
      const prefix = around.reduce((inner, [namespace]) => `${namespace}.${inner}`, '');
      assert.deepEqual(view(app, prefix), view(module));
    });
    fc.assert(property, cases(60));
  });

  it('gives each mount of one module its own instances', () => {
    const property = fc.property(modules(), hosts, (blueprints, host) => {
      const module = toModule(blueprints);
      const app = compose(host, { m: module, n: module });
      const [composed, apart] = [[], []];
      assert.deepEqual(view(app, 'm.', composed), view(module, '', apart));
      assert.deepEqual(view(app, 'n.', composed), view(merge(module), '', apart));
    });
    fc.assert(property, cases(40));
  });

  it("is not misled by a host's names that begin with the namespace", () => {
    const dotted = modules(['m.a', 'm.b', 'm.a.label', 'm.m.a', 'm.x']);
    const property = fc.property(modules(), dotted, (blueprints, intruders) => {
      const module = toModule(blueprints);
      const composed = () => compose(createContainer(definitionsOf('host', intruders)), { m: module });
      if (intruders.some(([name]) => blueprints.some(([key]) => name === `m.${String(key)}`))) {
        assert.throws(composed, { code: 'DUPLICATE' });
      } else assert.deepEqual(view(composed(), 'm.'), view(module));
    });
    fc.assert(property, cases(40));
  });

  it('fills an external from the nearest host that has the name', () => {
    const property = fc.property(
      fc.constantFrom<Key>(...NAMES),
      fc.array(fc.boolean(), { maxLength: 4 }),
      (key, has) => {
        const module = createContainer({ [key]: asExternal(), window: tenon.asAlias(ref(key)) });
        const app = has.reduce(
          (inner, defines, i) =>
            compose(createContainer({ [defines ? key : SYMBOL.toString()]: asValue(i) }), { p: inner }),
          module,
        );
        const found = unfold(() => resolve(app, `${'p.'.repeat(has.length)}window`));
        assert.deepEqual(found, has.includes(true) ? has.indexOf(true) : { fails: 'MISSING' });
      },
    );
    fc.assert(property, cases(40));
  });
});
