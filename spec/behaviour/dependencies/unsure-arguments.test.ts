// biome-ignore-all lint/complexity/noArguments: it is among the forms under test
import { runInThisContext } from 'node:vm';
import { RESOLVER } from 'awilix';
import { asClass, asFunction, asValue, check, createContainer, ref, wrap } from 'tenon-di';
import { describe, expect, it, onTestFinished, vi } from 'vitest';

const base = { logger: asValue('the logger'), config: asValue({ host: 'app' }), ipAddress: asValue('::1') };
const appWith = (it) => createContainer({ ...base, it });
const strictly = (app) => check(app, { strict: true });
const unsure = (message) => [{ code: 'UNSURE', path: ['it'], message }];

const USUAL = '\n  Destructure what it needs, list that in args, or add dynamic: true.';
const UNPASSED =
  '"it" may use arguments that cannot be wired by name, and gets none for them.\n  List them in args, which may be empty.';
const NOT_HELD =
  '"it" may read "config" from an object that does not hold it.\n  Destructure what it needs, or add that to dependencies.';

const heirOf = (Parent) => asClass(class extends Parent {});
const fromText = (source) => runInThisContext(`(${source})`);

/** A subclass that takes the logger, and hands all its arguments to `Parent`. */
const loggingHeirOf = (Parent) =>
  asClass(
    class extends Parent {
      constructor(logger) {
        super(...arguments);
        this.logger = logger;
      }
    },
  );

class KeepsRest {
  constructor({ logger, ...rest }) {
    this.logger = logger;
    this.rest = rest;
  }
  host() {
    return this.rest.config.host;
  }
}

describe('a strict check says what is in doubt about', () => {
  it.each([
    [
      'a parameter that is never used',
      asFunction((_unused) => 1),
      `"it" gets the live object, but nothing reads from it.${USUAL}`,
    ],
    [
      'a service that is read from a rest, although dependencies are listed',
      asFunction(({ logger, ...rest }) => [logger, rest.config], { dependencies: { size: 1 } }),
      NOT_HELD,
    ],
    [
      "a service that is read from a parent's copy of the live object",
      asClass(
        class extends KeepsRest {
          constructor(deps) {
            super(deps);
            this.deps = deps;
          }
        },
      ),
      NOT_HELD,
    ],
    [
      'a default whose name has a number of two digits',
      asFunction((logger12 = console) => logger12),
      `"it" gets the default of "logger12", and not the service "logger".${USUAL}`,
    ],
    [
      "an ES5 subclass whose parent's parameter is named like a service",
      asClass(
        fromText(`(function (Parent) {
          function Child() { return Parent.apply(this, arguments) || this; }
          return Object.setPrototypeOf(Child, Parent);
        })(function Parent(config) { this.host = config.host; })`),
      ),
      '"it" gets the service "config" only because its parent\'s parameter has that name.\n  If that is meant, add args: ["#config"].',
    ],
    [
      'a parent that keeps any number of arguments',
      loggingHeirOf(fromText('class { constructor(...all) { this.all = all; } }')),
      UNPASSED,
    ],
    [
      'a mixin that hands on only its first argument',
      asClass(
        class extends KeepsRest {
          constructor(...args) {
            super(args[0]);
          }
        },
      ),
      UNPASSED,
    ],
    [
      'a function that only quotes a built-in',
      asFunction((...all) => [all, 'function Map() { [native code] }']),
      UNPASSED,
    ],
    [
      'a "#" string beside a reference',
      asFunction(({ all }) => all, { dependencies: { all: [ref('config'), '#logger'] } }),
      '"it" gets a nested "#" string as text, and not as the service "logger".\n  Write ref("logger"), or literal() around the text.',
    ],
    [
      'options that were written for Awilix',
      asFunction(Object.assign(() => 1, { [RESOLVER]: { lifetime: 'SCOPED' } })),
      '"it" has Awilix\'s [RESOLVER] options, which tenon ignores: "lifetime".\n  Move them to its definition, and delete [RESOLVER].',
    ],
  ])('%s', (_, definition, message) => expect(strictly(appWith(definition))).toEqual(unsure(message)));

  it("a wrap's callback that hands on its services", () => {
    const app = wrap(appWith(asValue(1)), 'it', (inner, services) => [inner, services]);
    expect(strictly(app)).toEqual(
      unsure(`"it" gets the live object, and what it reads from it cannot be seen.${USUAL}`),
    );
  });
});

describe('a strict check has no doubt about', () => {
  class Colour {
    name = '#logger';
  }
  const given = (all) => asFunction(({ all }) => all, { dependencies: { all } });

  it.each([
    ['a parameter of its own that names a service', asFunction((logger) => logger)],
    ['a default with a digit inside its name', asFunction((ip4Address = '0.0.0.0') => ip4Address)],
    ['a default that is named after the service itself', asFunction((it2 = 1) => it2)],
    [
      'a parent whose two parameters both name services',
      heirOf(fromText('class { constructor(logger, config) { this.both = [logger, config]; } }')),
    ],
    ['an unreadable parent that gets an argument', loggingHeirOf(new Proxy(class {}, {}))],
    ['nested text that ends in the name of a service', given(['@logger'])],
    ['nested values that are not text', given([null, 1, ['#', 'logger']])],
    ['a "#" string inside an instance', given([new Colour()])],
  ])('%s', (_, definition) => expect(strictly(appWith(definition))).toEqual([]));

  it.each(['{ logger }', ''])('the parameters (%s) of a body that cannot be read', (parameters) => {
    const target = fromText(`(${parameters}) => { {} /[(]/.test(''); }`);
    expect(strictly(appWith(asFunction(target)))).toEqual([]);
  });

  it('a built-in as Firefox and Safari print it', () => {
    const spy = vi
      .spyOn(Function.prototype, 'toString')
      .mockReturnValue('function WeakSet() {\n    [native code]\n}');
    onTestFinished(() => spy.mockRestore());
    expect(strictly(appWith(asClass(WeakSet)))).toEqual([]);
  });

  it('parameters that are a problem already', () => {
    expect(strictly(appWith(asFunction(([a], [b]) => a + b)))).toMatchObject([{ code: 'DEFINITION' }]);
  });
});

describe('a parent that is a function, and gets no argument,', () => {
  const findings = (source) => strictly(appWith(heirOf(fromText(source))));

  it.each([
    'function (size) { this.size = size; }',
    'function (size) { this.big = size > 1; }',
    'function (adopts) { this.big = adopts > 1; }',
    'function (optionsSize) { this.big = optionsSize > 1; }',
    'function (options) { this.options = options; }',
    'function (options) { this.bare = !options; this.options = options; }',
    'function (options) { if (options) this.out = options.logger; }',
  ])('is in doubt as %s', (source) => expect(findings(source)).toEqual(unsure(UNPASSED)));

  it.each([
    'function (size) {}',
    'function (options) { if (options) this.size = options.size; }',
    'function (opts) { if (opts) this.size = opts.size; }',
    'function (size = 1) { this.size = size; }',
  ])('is not in doubt as %s', (source) => expect(findings(source)).toEqual([]));
});
