import assert from 'node:assert/strict';
import fc from 'fast-check';
import { TenonError } from 'tenon-di';
import { describe, it } from 'vitest';
import { awkwardData, snapshot } from './data.ts';
import { definitionsOf, modules, unfold, WANTED } from './modules.ts';
import { cases, patience } from './settings.ts';
import { tenon } from './tenon.ts';

type Name = keyof typeof tenon;

/** Calls a public function, which may refuse its arguments, and keeps a snapshot of them. */
function watcher() {
  const watched: [Name, unknown[], unknown[]][] = [];
  return {
    call(name: Name, ...args: unknown[]): unknown {
      watched.push([name, args, snapshot(args)]);
      const refusal = (error: unknown) => assert(error instanceof TenonError, `${name} throws ${error}`);
      try {
        const result = tenon[name](...args);
        return result instanceof Promise ? result.catch(refusal) : result;
      } catch (error) {
        return refusal(error);
      }
    },
    verify() {
      for (const [name, args, before] of watched) {
        const after = snapshot(args);
        const same = after.length === before.length && after.every((fact, i) => Object.is(fact, before[i]));
        assert(same, `the arguments of ${name} have changed`);
      }
    },
  };
}

describe('no function changes its arguments', patience, () => {
  it('neither the data, options and records that it is given', async () => {
    const property = fc.asyncProperty(awkwardData, async (data) => {
      const { call, verify } = watcher();
      const need = {
        given: { value: { type: 'object', properties: { port: { type: 'number', default: 80 } } } },
      };
      const dependencies = { given: call('literal', { data }) };
      const definitions = [
        call('asValue', data, { tags: ['t'] }),
        call('asData', { data }, { schema: { port: { type: 'number', default: 80 } } }),
        call('asFunction', (x: unknown) => ({ x }), {
          args: [data, [call('ref', 'input')]],
          lifetime: 'scoped',
        }),
        call('asClass', class {}, { dependencies, need }),
        call('asService', { object: { data, need }, dependencies }),
        call('asService', { object: { data }, singleton: true, dependencies }),
        call('asFactory', { object: { data }, dependencies }),
        call('asList', [data]),
        call('asRegistry', { item: data }),
        call('asChoice', call('literal', 'item'), { item: data }),
        call('asSet', {
          object: { data },
          dependencies,
          items: { one: { dependencies: { data } } },
          list: 'all',
        }),
        { factory: 'data', data },
        { factory: 'list', items: [data] },
        { object: { data } },
      ];
      for (const service of definitions) {
        const app = call('createContainer', { service, input: call('asInput') }, { codegen: false });
        await call('start', app, {});
        await call('withScope', app, { input: { data } }, (scope: unknown) => {
          (call('resolve', scope, 'service') as { create?(extra: object): unknown } | undefined)?.create?.({
            data,
          });
        });
        if (app) await call('dispose', app, { failed: true, error: data });
      }
      call('inject', { data, need }, 'given', { data });
      call('injectSet', { data, need }, { given: { data } }, true);
      call('validate', { data, need, given: { data } });
      verify();
    });
    await fc.assert(property, cases(20));
  });

  it('nor the containers that it derives a new one from', async () => {
    const view = (container: unknown) => {
      const seen: unknown[] = [];
      return WANTED.map((key) => unfold(() => tenon.resolve(container, key), seen));
    };
    const property = fc.asyncProperty(modules(), modules(), async (ours, theirs) => {
      const { call, verify } = watcher();
      const [app, untouched] = [0, 1].map(() => call('createContainer', definitionsOf('app', ours)));
      const more = definitionsOf('other', theirs.slice(0, 2));
      const other = call('createContainer', more);
      const derived = [
        call('register', app, more),
        call('override', app, more),
        call('wrap', app, ours[0]?.[0], (inner: unknown) => ({ inner })),
        call('merge', app, other),
        call('merge', other, app),
        call('compose', app, { m: other }),
        call('compose', other, { m: app }),
      ];
      for (const container of derived.filter(Boolean)) {
        view(container);
        await call('dispose', container);
      }
      call('createChild', app, more);
      verify();
      assert.deepEqual(view(app), view(untouched));
    });
    await fc.assert(property, cases(20));
  });
});
