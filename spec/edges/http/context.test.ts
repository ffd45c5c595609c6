import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { createContainer, createScope } from 'tenon-di';
import { currentScope, runInScope } from 'tenon-di/context';
import { expect, it } from 'vitest';
import { problem, turn } from './support.ts';

const app = createContainer();

it('follows each flow across awaits and timers, the nearest scope first', async () => {
  const follow = (outer = createScope(app), inner = createScope(app)) =>
    runInScope(outer, async () => {
      const nested = await runInScope(inner, () => turn().then(() => currentScope()));
      return nested === inner && currentScope() === outer;
    });
  expect(await Promise.all([follow(), follow()])).toEqual([true, true]);
});

it('has no scope outside, also after a throw', () => {
  expect(() => runInScope(app, () => JSON.parse('{'))).toThrow(SyntaxError);
  expect(currentScope).toThrow(expect.objectContaining(problem('NO_SCOPE', 'around: runInScope')));
});

it('refuses what is no scope or no function', () => {
  expect(() => runInScope(undefined as never, turn)).toThrow('Expected a container or a scope');
  expect(() => runInScope(app, turn() as never)).toThrow('"fn" to be a function');
});

it('is shared by the ES module and the CommonJS build, neither of which leaves a trace on import', () => {
  const program = `
    const globals = () => Object.getOwnPropertySymbols(globalThis).filter((key) => /tenon/.test(key.description));
    const [cjs, app] = [require('tenon-di/context'), require('tenon-di').createContainer()];
    import('tenon-di/context').then((esm) => console.log(JSON.stringify([
      esm.runInScope !== cjs.runInScope,
      globals().length === 0,
      esm.runInScope(app, cjs.currentScope) === app,
      cjs.runInScope(app, esm.currentScope) === app,
    ])));`;
  const cwd = fileURLToPath(new URL('../../..', import.meta.url));
  const printed = execFileSync(process.execPath, ['--input-type=commonjs', '-e', program], {
    cwd,
    encoding: 'utf8',
  });
  expect(JSON.parse(printed)).toEqual([true, true, true, true]);
});
