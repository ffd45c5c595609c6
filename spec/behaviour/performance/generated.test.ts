import {
  asClass,
  asFunction,
  asInput,
  createContainer,
  createScope,
  ref,
  resolve,
  resolveAsync,
} from 'tenon-di';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { spyOnCodegen } from '../../support/codegen.ts';
import { rejection, thrown } from '../../support/errors.ts';

const ROUNDS = 55;
const scoped = { lifetime: 'scoped' };
const holding = (args, options = scoped) => asFunction((...held) => ({ held }), { args, ...options });

afterEach(() => void vi.unstubAllGlobals());

/** Runs `request` until its services are hot, and gives the texts that code was asked for. */
async function textsFor(app, request, inputs = {}) {
  const construct = spyOnCodegen();
  for (let i = 0; i < ROUNDS; i++) await request(createScope(app, inputs));
  return construct.mock.calls.map(([, args]) => args.at(-1));
}

const count = (text, part) => text.split(part).length - 1;

describe('the generated function', () => {
  const classes = (size, needs) =>
    Object.fromEntries(
      Array.from({ length: size }, (_, i) => [`s${i}`, asClass(class {}, { ...scoped, args: needs(i) })]),
    );
  const textOfTop = async (definitions, top) => {
    const texts = await textsFor(createContainer(definitions), (scope) => resolve(scope, top));
    const [longest] = texts.sort((a, b) => b.length - a.length);
    return longest.slice(longest.indexOf('return function'));
  };

  it('calls each constructor itself, once, however many need the service', async () => {
    const text = await textOfTop(
      classes(4, (i) => ['#s0', '#s1', '#s2'].slice(0, i)),
      's3',
    );
    expect([count(text, 'new '), count(text, /const p\d/)]).toEqual([4, 1]);
  });

  it('writes out 40 builds, and calls for the rest', async () => {
    const text = await textOfTop(
      classes(45, (i) => (i ? [`#s${i - 1}`] : [])),
      's44',
    );
    expect(count(text, 'new ')).toBe(40);
  });

  it('holds keys only as quoted text', async () => {
    const app = createContainer({
      it: asFunction((all) => all, { ...scoped, args: [{ 'a"b': ref('input') }] }),
      input: asInput(),
    });
    const [text] = await textsFor(app, (scope) => resolve(scope, 'it'), { input: 1 });
    expect([text.includes('"a\\"b":'), text.includes('scope.inputs[0]')]).toEqual([true, true]);
  });

  it('is not asked for again and again', async () => {
    const texts = await textsFor(createContainer({ it: holding([]) }), (scope) => resolve(scope, 'it'));
    expect(texts).toHaveLength(1);
  });
});

describe('a hot service', () => {
  it('has its needs checked in every request', async () => {
    const need = { a: { interface: { methods: ['run', 'stop'] } }, b: { interface: { methods: ['run'] } } };
    const app = createContainer({
      a: asInput(),
      input: asInput(),
      it: asFunction(({ a, b }) => [a, b], { ...scoped, need, dependencies: { b: '#input' } }),
    });
    const good = { run() {}, stop() {} };
    await textsFor(app, (scope) => expect(resolve(scope, 'it')).toEqual([good, good]), {
      a: good,
      input: good,
    });
    for (const inputs of [
      { a: { run() {} }, input: good },
      { a: good, input: {} },
      { a: null, input: good },
    ]) {
      expect(thrown(() => resolve(createScope(app, inputs), 'it')).code).toBe('NEED');
    }
  });

  it('has a need on a path checked against what the path gives', async () => {
    const need = { b: { interface: { methods: ['run'] } } };
    const app = createContainer({
      input: asInput(),
      it: asFunction(({ b }) => b, { ...scoped, need, dependencies: { b: '#input.part' } }),
    });
    await textsFor(app, (scope) => resolve(scope, 'it'), { input: { part: { run() {} } } });
    expect(thrown(() => resolve(createScope(app, { input: { run() {}, part: {} } }), 'it')).code).toBe(
      'NEED',
    );
  });

  it('runs its init with its arguments, and waits for its dependencies', async () => {
    const init = vi.fn();
    const app = createContainer({
      db: asFunction(async () => 'db', scoped),
      name: holding([]),
      it: holding(['#db', '#name'], { ...scoped, init }),
    });
    await textsFor(app, async (scope) =>
      expect((await resolveAsync(scope, 'it')).held).toEqual(['db', { held: [] }]),
    );
    expect(init).toHaveBeenCalledTimes(ROUNDS);
  });

  it('is heard of in the same way, whether it is built, waits or fails', async () => {
    const heard = [];
    const fail = () => {
      throw new Error('down');
    };
    const app = createContainer(
      {
        now: holding([]),
        later: asFunction(async () => 1, scoped),
        broken: asFunction(fail, scoped),
        rejected: asFunction(async () => fail(), scoped),
      },
      { onEvent: ({ type, key, ms }) => heard.push([type, key, ms >= 0 && ms < performance.now()]) },
    );
    await textsFor(app, async (scope) => {
      heard.length = 0;
      for (const key of ['now', 'later']) await resolveAsync(scope, key);
      for (const key of ['broken', 'rejected'])
        expect((await rejection(resolveAsync(scope, key))).cause.message).toBe('down');
      expect(heard).toEqual([
        ['built', 'now', true],
        ['built', 'later', true],
        ['failed', 'broken', true],
        ['failed', 'rejected', true],
      ]);
    });
  });
});
