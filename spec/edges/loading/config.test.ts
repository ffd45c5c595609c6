import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import {
  asData,
  asFunction,
  asValue,
  check,
  compose,
  createContainer,
  createScope,
  dispose,
  override,
  register,
  resolve,
  start,
  tagged,
} from 'tenon-di';
import { loadConfig } from 'tenon-di/node';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { argsOf, failureOf, folder, load, messageOf, PROBE, type Probe, probing } from './support.ts';

afterEach(() => vi.unstubAllEnvs());

const withArgs = (args: unknown[], properties?: object) =>
  argsOf({ 'services.json': probing(args, properties) });

describe('arguments', () => {
  it('reads properties by path, falsy ones too', async () => {
    const properties = { a: { b: [7] }, zero: 0, no: false, none: null, empty: '' };
    const args = await withArgs(['%a.b.0%', '%zero%', '%no%', '%none%', '%empty%'], properties);
    expect(args).toEqual([7, 0, false, null, '']);
  });

  it('leaves alone what is not a whole reference at the top level', async () => {
    const args = ['#fff', '##fff', 'a@b', '100%', '5%%', '%a% and %b%', '%', '', ['@x', '%a%'], { to: '@x' }];
    expect(await withArgs(args)).toEqual(args);
  });

  it('unescapes @@ and %%', async () => {
    expect(await withArgs(['@@log', '@@@', '%%a%', '%%a%%', '%%'])).toEqual([
      '@log',
      '@@',
      '%a%',
      '%a%',
      '%',
    ]);
  });

  it('never reads a reference out of a property', async () => {
    const texts = ['@log', '%other%', '#fff', '%%a'];
    expect(await withArgs(['%texts%', '%texts.0%', '%texts.2%'], { texts })).toEqual([texts, '@log', '#fff']);
  });

  it('gives each use of a property a mutable copy', async () => {
    const app = createContainer(
      await load({ 'services.json': probing(['%a%', '%a%'], { a: { list: [1] } }) }),
    );
    const [first, second] = (resolve(app, 'probe') as Probe).args as { list: number[] }[];
    first?.list.push(2);
    expect([first, second, resolve(app, 'properties.a')]).toEqual([
      { list: [1, 2] },
      { list: [1] },
      { list: [1] },
    ]);
  });

  it('follows an override of the properties, also once composed', async () => {
    const app = createContainer(await load({ 'services.json': probing(['%a%', '%a.b%'], { a: { b: 1 } }) }));
    const host = compose(createContainer(), { mail: override(app, { properties: asData({ a: { b: 2 } }) }) });
    expect((resolve(host, 'mail.probe') as Probe).args).toEqual([{ b: 2 }, 2]);
  });

  it('names an unknown property and the nearest one, and no value', async () => {
    const error = await failureOf(withArgs(['%smtp.hots%'], { smtp: { host: 'hunter2' } }));
    expect(error.message).toMatch(
      /services\.json", line 11: services\.probe\.constructorArgs\[0\] needs the property "smtp\.hots"/,
    );
    expect(error.message).toContain('Did you mean "host"?');
    expect(error.message).not.toContain('hunter2');
    expect(error.path).toEqual(['probe']);
  });

  it.each(['%toString%', '%a.constructor%', '%__proto__%', '%none.x%'])(
    'finds no property %s',
    async (name) => {
      expect(await messageOf(withArgs([name], { a: {}, none: null }))).toContain('which is not defined');
    },
  );

  it('says that a dot in a key cannot be reached', async () => {
    expect(await messageOf(withArgs(['%db.host%'], { 'db.host': 1 }))).toContain('nest the property');
  });

  it('says that a property is undefined', async () => {
    const source = `module.exports = { ...${JSON.stringify(probing(['%a%']))}, properties: { a: undefined } };`;
    expect(await messageOf(load({ 'services.js': source }, 'services'))).toContain('its value is undefined');
  });

  it('leaves a service that the files do not define to code', async () => {
    const app = createContainer(await load({ 'services.json': probing(['@log']) }));
    expect(check(app)).toMatchObject([{ code: 'MISSING', path: ['probe', 'log'] }]);
    expect((resolve(register(app, { log: asValue(1) }), 'probe') as Probe).args).toEqual([1]);
  });

  it('reads a dotted @name as a service, never as a path', async () => {
    const services = {
      mail: { path: './Probe' },
      probe: { path: './Probe', constructorArgs: ['@mail.args'] },
    };
    expect(await messageOf(load({ 'services.json': { services } }))).toContain('never a part of "mail"');
    const both = { ...services, 'mail.args': { path: './Probe', constructorArgs: [1] } };
    expect(await argsOf({ 'services.json': { services: both } })).toMatchObject([{ args: [1] }]);
    expect(await messageOf(withArgs(['@properties.a'], { a: 1 }))).toContain('between % signs');
    expect(await messageOf(withArgs(['@']))).toContain('an @ with no name');
  });

  it('takes the function forms of a reference from a JavaScript file', async () => {
    vi.stubGlobal('tagged', tagged);
    const source = `module.exports = { services: {
      plugin: { path: './Probe', constructorArgs: [1], tags: ['plugin'] },
      probe: { path: './Probe', constructorArgs: [tagged('plugin')] } } };`;
    expect(await argsOf({ 'services.js': source }, 'services')).toMatchObject([[{ args: [1] }]]);
    vi.unstubAllGlobals();
  });
});

describe('the environment', () => {
  it('is read by arguments and properties, when the file is loaded', async () => {
    vi.stubEnv('TENON_HOST', '@db').stubEnv('TENON_EMPTY', '');
    const properties = { db: { hosts: ['%env.TENON_HOST%', '%%env.TENON_HOST%'] } };
    const loaded = await load({
      'services.json': probing(['%env.TENON_HOST%', '%env.TENON_EMPTY%', '%db%'], properties),
    });
    vi.stubEnv('TENON_HOST', 'later');
    expect((resolve(createContainer(loaded), 'probe') as Probe).args).toEqual([
      '@db',
      '',
      { hosts: ['@db', '%env.TENON_HOST%'] },
    ]);
  });

  it('names every variable that is not set, with its file and line', async () => {
    const files = {
      'a.json': probing(['%env.toString%'], { db: { url: '%env.TENON_UNSET%' } }),
      'b.json': { properties: { db: {} } },
    };
    const { problems = [] } = await failureOf(load(files, ['a', 'b']));
    expect(problems.map(({ message }) => message)).toEqual([
      expect.stringMatching(/a\.json", line 4: properties\.db\.url reads .* "TENON_UNSET", which is not set/),
      expect.stringMatching(/a\.json", line 11: .* "toString", which is not set/),
    ]);
  });

  it('yields to a property at the same path', async () => {
    vi.stubEnv('TENON_A', 'outer').stubEnv('TENON_B', 'outer');
    const args = ['%env.TENON_A%', '%env.TENON_B%'];
    expect(await withArgs(args, { env: { TENON_A: 'own' } })).toEqual(['own', 'outer']);
    expect(await withArgs(['%env%', ...args], { env: 'test' })).toEqual(['test', 'outer', 'outer']);
  });
});

describe('several files', () => {
  it('merges properties deeply, and replaces arrays and other values', async () => {
    const files = {
      'a.json': probing(['%db%'], {
        db: { host: 'a', port: 1, list: [1, 2], pool: { max: 1 }, key: '%env.TENON_UNSET%' },
      }),
      'b.js': `module.exports = { properties: { db: { host: 'b', port: undefined, list: [3], pool: null, key: 'k' } } };`,
    };
    expect(await argsOf(files, ['a', 'b'])).toEqual([
      { host: 'b', port: 1, list: [3], pool: null, key: 'k' },
    ]);
  });

  it('replaces a service whole, from the folder of the later file, and never imports the earlier one', async () => {
    const files = {
      'a.json': { services: { probe: { path: './gone', constructorArgs: ['%gone%'] } } },
      'test/b.json': { services: { probe: { path: '../Probe' } } },
    };
    expect(await argsOf(files, ['a', 'test/b'])).toEqual([]);
  });

  it('does not change what a JavaScript file exports', async () => {
    vi.stubEnv('TENON_A', 'first');
    const root = folder({
      'a.js': `module.exports = { properties: { a: { x: '%env.TENON_A%' } } };`,
      'b.json': { properties: { a: { y: 1 } } },
    });
    await loadConfig(['a', 'b'], { root });
    vi.stubEnv('TENON_A', 'second');
    expect(resolve(createContainer(await loadConfig('a', { root })), 'properties')).toEqual({
      a: { x: 'second' },
    });
  });
});

describe('services', () => {
  const one = async (source: string, options: object = {}, name = 'it.js') =>
    createContainer(
      await load({ [name]: source, 'services.json': { services: { it: { path: './it', ...options } } } }),
    );

  it('gives a constructor nothing unless it has constructorArgs', async () => {
    const app = await one('module.exports = function It(log) { this.count = arguments.length; };');
    expect(resolve(app, 'it')).toEqual({ count: 0 });
  });

  it('runs calls, init and dispose, and applies tags', async () => {
    const source = `module.exports = class { log = []; set(x) { this.log.push(x); } async open() { this.log.push('open'); } close() { this.log.push('close'); } };`;
    const loaded = await one(source, {
      calls: [{ method: 'set', args: ['@@x'] }],
      init: 'open',
      dispose: 'close',
      tags: ['t'],
    });
    const app = await start(
      register(loaded, { all: asFunction((all: unknown) => all, { args: [tagged('t')] }) }),
    );
    const all = resolve(app, 'all');
    await dispose(app);
    expect(all).toEqual([{ log: ['@x', 'open', 'close'] }]);
  });

  it('copies an object export for each scope', async () => {
    const app = await one('module.exports = { items: [] };', { lifetime: 'scoped', isSingleton: false });
    const [a, b] = [createScope(app), createScope(app)];
    (resolve(a, 'it.items') as number[]).push(1);
    expect([resolve(a, 'it'), resolve(b, 'it')]).toEqual([{ items: [1] }, { items: [] }]);
  });

  it('copies what is frozen, keeps accessors, and shares what hides its state', async () => {
    const source = `class Vault { #key = 1; key() { return this.#key; } }
      module.exports = Object.freeze({ n: 1, get twice() { return this.n * 2; }, vault: new Vault(), url: new URL('file:///a'), bytes: new Uint8Array(1) });`;
    const app = await one(source, { isSingleton: false });
    type It = { n: number; twice: number; vault: { key(): number }; url: URL; bytes: Uint8Array };
    const [a, b] = [resolve(app, 'it'), resolve(app, 'it')] as [It, It];
    a.n = 5;
    a.bytes[0] = 9;
    expect([a.twice, b.twice, b.bytes[0], a.vault.key(), a.url.pathname]).toEqual([10, 2, 0, 1, '/a']);
  });

  it('refuses to copy an export with private fields', async () => {
    const source = 'module.exports = new (class { #a = 1; a() { return this.#a; } })();';
    expect(await messageOf(one(source, { isSingleton: false }))).toContain('cannot be copied');
  });

  it.each([{}, { init: 'open' }])('disposes a shared object only on request, with %j', async (options) => {
    const source =
      'module.exports = { closed: 0, open() {}, close() { this.closed++; }, [Symbol.dispose]() { this.closed++; } };';
    const closed = [];
    for (const app of [await one(source, options), await one(source, { ...options, dispose: 'close' })]) {
      const service = resolve(app, 'it') as { closed: number };
      await dispose(app);
      closed.push(service.closed);
    }
    expect(closed).toEqual([0, 1]);
  });

  it.each(['0', 'null', '"#text"', 'false'])('gives the primitive export %s as it is', async (source) => {
    expect(resolve(await one(`export default ${source};`, {}, 'it.mjs'), 'it')).toBe(JSON.parse(source));
  });

  it('reads a JSON file as an object export', async () => {
    expect(resolve(await one('{ "a": 1, }', {}, 'it.json'), 'it')).toEqual({ a: 1 });
  });

  it('takes a named export, and lists the names when it is not there', async () => {
    const source = 'export class Mailer { ok = true; }';
    expect(resolve(await one(source, { export: 'Mailer' }, 'it.mjs'), 'it.ok')).toBe(true);
    expect(await messageOf(one(source, { export: 'Mialer' }, 'it.mjs'))).toContain('Did you mean "Mailer"?');
    expect(await messageOf(one(source, { export: 'toString' }, 'it.mjs'))).toContain('It exports "Mailer".');
    expect(await messageOf(one(source, {}, 'it.mjs'))).toMatch(/it\.mjs.*no default export.*\n.*"Mailer"/);
  });

  it('refuses a function that cannot be called with new', async () => {
    expect(await messageOf(one('module.exports = () => 1;'))).toContain('cannot be called with new');
  });

  it('keeps what a module threw as the cause', async () => {
    const error = await failureOf(one('\nthrow new RangeError("no licence");'));
    expect(error.message).toMatch(/line 4: services\.it cannot be loaded\.\n.*it\.js", line 2: .*no licence/);
    expect(error.cause).toMatchObject({ name: 'RangeError' });
  });

  it('may be named properties only where there are none', async () => {
    const services = { properties: { path: './Probe', constructorArgs: [1] } };
    expect(
      resolve(createContainer(await load({ 'services.json': { services } })), 'properties.args'),
    ).toEqual([1]);
    for (const taken of [services, { 'properties.a': services.properties }]) {
      expect(await messageOf(load({ 'services.json': { properties: {}, services: taken } }))).toContain(
        'Rename the service',
      );
    }
  });
});

describe('the call', () => {
  it('takes absolute paths and file URLs', async () => {
    const root = folder({ 'Probe.js': PROBE, 'a b#.json': probing([]) });
    const url = pathToFileURL(join(root, 'a b#.json'));
    const loads = [
      loadConfig(url),
      loadConfig(url.href),
      loadConfig([join(root, 'a b#')]),
      loadConfig('a b#', { root: pathToFileURL(root) }),
    ];
    for (const loaded of await Promise.all(loads)) expect(Object.keys(loaded)).toEqual(['probe']);
  });

  it('starts from the working directory, and names files from there', async () => {
    expect(await messageOf(loadConfig('package.json'))).toContain(
      '"package.json", line 2: The config has an unknown key "name"',
    );
  });

  it('reads an ES module, which needs a default export', async () => {
    expect(await argsOf({ 'a.mjs': `export default ${JSON.stringify(probing([1]))};` }, 'a')).toEqual([1]);
    expect(await messageOf(load({ 'a.mjs': 'export const services = {};' }, 'a'))).toContain(
      'no default export',
    );
  });

  it('refuses wrong arguments', async () => {
    expect(await messageOf(loadConfig(undefined as never), 'DEFINITION')).toContain('a path or a file URL');
    expect(await messageOf(loadConfig('a', { rot: '.' } as never), 'DEFINITION')).toContain(
      'Did you mean "root"?',
    );
    expect(await messageOf(loadConfig([]))).toContain('no files');
    expect(await messageOf(loadConfig('memory://user:hunter2@a/b.json'))).toMatch(
      /^(?!.*hunter2).*local file/,
    );
  });
});

it('takes a misspelt lifetime for one fault, and not for a contradiction too', async () => {
  const services = { it: { path: './Probe', lifetime: 'Singleton', isSingleton: true } };
  const message = await messageOf(load({ 'services.json': { services } }));
  expect(message).toContain('Did you mean "singleton"?');
  expect(message).not.toContain('contradicts');
});
