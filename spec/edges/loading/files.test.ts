import { execFileSync } from 'node:child_process';
import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { createContainer, resolve } from 'tenon-di';
import { loadConfig } from 'tenon-di/node';
import { describe, expect, it } from 'vitest';
import { argsOf, failureOf, folder, load, messageOf, PROBE, probing } from './support.ts';

const TEXT = 'café // 😀';
const CLEAN = JSON.stringify(probing(['%text%'], { text: TEXT }), null, 2);
const utf16 = (text: string) => Buffer.from(text, 'utf16le');
const read = (content: string | Uint8Array | object) => load({ 'services.json': content });

describe('JSON as people save it', () => {
  it.each(
    Object.entries({
      'a byte-order mark': `\uFEFF${CLEAN}`,
      'UTF-16': utf16(`\uFEFF${CLEAN}`),
      'big-endian UTF-16': utf16(`\uFEFF${CLEAN}`).swap16(),
      'UTF-16 with no mark': utf16(CLEAN),
      'big-endian UTF-16 with no mark': utf16(CLEAN).swap16(),
      CRLF: CLEAN.replaceAll('\n', '\r\n'),
      'CR and comments': `// "services": {\n${CLEAN}`.replaceAll('\n', '\r'),
      comments: CLEAN.replaceAll('\n', ' /* ] */ // }\n'),
      'trailing commas': CLEAN.replace(/\n\s*[}\]]/g, ',$&'),
    }),
  )('gives the same with %s', async (_, content) => {
    expect(await argsOf({ 'services.json': content })).toEqual([TEXT]);
  });

  it('reads any JSON as JSON.parse does', async () => {
    const same = fc.asyncProperty(fc.json({ maxDepth: 4, stringUnit: 'binary' }), async (json) => {
      const app = createContainer(await read(`{ "properties": { "it": ${json} } }`));
      expect(JSON.stringify(resolve(app, 'properties.it'))).toBe(JSON.stringify(JSON.parse(json)));
    });
    await fc.assert(same, { seed: 11, numRuns: 100 });
  });
});

describe('a file that cannot be read', () => {
  it.each([
    [
      '{\n"properties": {\n"a": "hunter2"\n"b": 1 } }',
      'line 4: The JSON is broken at column 1: a comma is missing',
    ],
    ['{\r\n"properties": { "a": hunter2 } }', 'line 2: The JSON is broken at column 22: a word'],
    ["{ 'properties': {} }", 'straight double quotes'],
    [
      '{ "properties": { "a": "hunter2\n} }',
      'line 1: The JSON is broken at column 24: a string is not closed',
    ],
    ['{ "properties": { "a": "C:\\hunter2" } }', 'Write a backslash as \\\\'],
    ['{\n"properties": {}', 'line 2: The JSON is broken at column 17: a closing } is missing'],
    ['{}\n{}', 'line 2: The JSON is broken at column 1: there is more'],
    ['{ "properties": { "a": NaN } }', 'no NaN'],
    ['{ "services": { "a": { "path": "" } } }', 'but it is an empty string'],
    ['{ "services": { "a": { "path": "a", "lifetime": "hunter2" } } }', 'but it is another string'],
    [' \n', 'The file is empty'],
    ['["hunter2"]', 'The config must be an object, but it is an array'],
    [Buffer.from('{\n"properties": { "a": "hunter2é" } }', 'latin1'), 'line 2: This is not UTF-8'],
    [utf16('\uFEFF{}').subarray(0, 5), 'cut short'],
    [Buffer.from([0xff, 0xfe, 0, 0, 0x7b, 0, 0, 0]), 'not text in UTF-8 or UTF-16'],
  ])('says where and why, and quotes no value: %#', async (content, expected) => {
    const message = await messageOf(read(content));
    expect(message).toContain('services.json"');
    expect(message).toContain(expected);
    expect(message).not.toContain('hunter2');
  });

  it('refuses JavaScript that is not UTF-8', async () => {
    const source = '\nmodule.exports = { properties: { a: "é" } };';
    expect(await messageOf(load({ 'a.js': Buffer.from(source, 'latin1') }, 'a'))).toContain(
      'line 2: This is not UTF-8',
    );
    expect(await messageOf(load({ 'a.js': utf16(`\uFEFF${source}`) }, 'a'))).toContain('is UTF-16');
  });

  it('names each duplicate key, with both lines', async () => {
    const { problems = [] } = await failureOf(
      read('{ "properties": {\n"a": 1,\n"\\u0061": 2 },\n"properties": {} }'),
    );
    expect(problems.map(({ message }) => message)).toEqual([
      expect.stringContaining('line 3: The key "a" is a duplicate of the one on line 2'),
      expect.stringContaining('line 4: The key "properties" is a duplicate of the one on line 1'),
    ]);
  });

  it('names every misspelt key and wrong type of every file at once', async () => {
    const services = {
      a: { pth: './a', isSingleton: 'hunter2', lifetime: 'scopd' },
      'b.c': { path: 'b', calls: [{ method: 'm', arg: [] }] },
    };
    const { problems = [], message } = await failureOf(
      load({ 'a.json': { services }, 'b.json': { service: {} } }, ['a', 'b']),
    );
    expect(problems.map((each) => each.message.replace(/^".*?(\w+)\.json"/, '$1'))).toEqual([
      'a, line 4: services.a has an unknown key "pth".\n  Did you mean "path"?',
      'a, line 5: services.a.isSingleton must be true or false, but it is a string.',
      expect.stringContaining('Did you mean "scoped"?'),
      'a, line 3: services.a has no "path".',
      'a, line 13: services["b.c"].calls[0] has an unknown key "arg".\n  Did you mean "args"?',
      'b, line 2: The config has an unknown key "service".\n  Did you mean "services"?',
    ]);
    expect(message).not.toContain('hunter2');
  });

  it('stops at a hundred problems', async () => {
    const services = Object.fromEntries(Array.from({ length: 20_000 }, (_, i) => [`s${i}`, {}]));
    expect((await failureOf(read({ services }))).problems).toHaveLength(100);
  });

  it('says what a name is, if it is no config file', async () => {
    const root = folder({ 'services.json': {}, 'a.yaml': 'a: 1', 'config/a.json': {} });
    symlinkSync('loop.json', join(root, 'loop.json'));
    expect(await messageOf(loadConfig('servces', { root }))).toMatch(/no such file.*\n.*"services"/);
    expect(await messageOf(loadConfig('servces.json', { root }))).toContain('Did you mean "services.json"?');
    expect(await messageOf(loadConfig('loop.json', { root }))).toContain('no such file');
    expect(await messageOf(loadConfig('a\0.json', { root }))).toContain('no such file');
    expect(await messageOf(loadConfig('a.yaml', { root }))).toContain('This kind of file cannot be loaded');
    expect(await messageOf(loadConfig('config', { root }))).toContain('This is a folder');
  });

  it.skipIf(process.platform === 'win32')('does not wait for a FIFO', async () => {
    const root = folder({ 'a.json': { services: { it: { path: './pipe.js' } } } });
    execFileSync('mkfifo', ['pipe.json', 'pipe.js'], { cwd: root });
    expect(await messageOf(loadConfig('pipe.json', { root }))).toContain('not a regular file');
    expect(await messageOf(loadConfig('a.json', { root }))).toContain('not a regular file');
  });
});

describe('paths', () => {
  const at = (path: string, file: string) =>
    argsOf({ [file]: PROBE, 'services.json': { services: { probe: { path, constructorArgs: [1] } } } });

  it.each([
    ['./mailer', 'Mailer.js'],
    ['./Mailer.js', 'mailer.js'],
    ['./lib/mail/Mailer', 'Lib/Mail/Mailer.js'],
  ])('names the real file for %s', async (path, file) => {
    expect(await messageOf(at(path, file))).toContain(`${file}", which differs in letter case`);
  });

  it('names the real config file', async () => {
    expect(await messageOf(load({ 'Services.json': {} }))).toContain('Services.json", which differs');
  });

  it.each([
    ['./my mail/café', 'my mail/café.js'],
    ['./caf\u00e9/a', 'cafe\u0301/a.js'],
    ['.\\lib\\Mailer', 'lib/Mailer.js'],
    ['lib/user.service', 'lib/user.service.cjs'],
    ['./lib', 'lib/index.js'],
  ])('loads %s', async (path, file) => {
    expect(await at(path, file)).toEqual([1]);
  });
});

describe('limits', () => {
  const nested = (depth: number) =>
    `{ "properties": { "a": ${'['.repeat(depth - 2)}${']'.repeat(depth - 2)} } }`;

  it.each(['a.json', 'a.js'])('refuses %s past 10 MB', async (name) => {
    expect(await messageOf(load({ [name]: '{}'.padEnd(10 * 2 ** 20 + 1) }, name), 'LIMIT')).toContain(
      '10 MB',
    );
  });

  it('reads a file of 10 MB', async () => {
    expect(await read('{}'.padEnd(10 * 2 ** 20))).toEqual({});
  });

  it.each([
    ['a.json', ''],
    ['a.js', 'module.exports = '],
  ])('takes nesting of 100 in %s, and no more', async (name, prefix) => {
    const app = createContainer(await load({ [name]: prefix + nested(100) }, name));
    expect(resolve(app, `properties.a${'.0'.repeat(97)}`)).toEqual([]);
    expect(await messageOf(load({ [name]: prefix + nested(101) }, name), 'LIMIT')).toContain(
      'more than 100 deep',
    );
  });

  it('never overflows the stack', async () => {
    await failureOf(read('['.repeat(5_000_000)), 'LIMIT');
    await failureOf(read('{"a":'.repeat(1_000_000)), 'LIMIT');
    await failureOf(read('[},'.repeat(1_000_000)));
    const cyclic = 'const a = {}; a.a = a; module.exports = { properties: a };';
    expect(await messageOf(load({ 'a.js': cyclic }, 'a'), 'LIMIT')).toContain('contains itself');
  });

  it('reads a part once, however often it is shared', async () => {
    const source =
      'let a = { n: 1 }; for (let i = 0; i < 60; i++) a = { l: a, r: a }; module.exports = { properties: a };';
    const app = createContainer(
      await load({ 'a.js': source, 'b.json': { properties: { l: {} } } }, ['a', 'b']),
    );
    expect(resolve(app, `properties${'.l.r'.repeat(30)}.n`)).toBe(1);
  });
});

it('treats __proto__ as an ordinary key everywhere', async () => {
  const text = (key: string) => `{
    "properties": { "__proto__": { "${key}": 1 }, "constructor": { "prototype": { "${key}": 1 } }, "a": { "__proto__": { "${key}": 1 } } },
    "services": { "__proto__": { "path": "./Probe", "constructorArgs": ["%__proto__%", "%a%", { "__proto__": 3 }] } } }`;
  const app = createContainer(await load({ 'a.json': text('x'), 'b.json': text('y') }, ['a', 'b']));
  expect(JSON.stringify(resolve(app, '__proto__.args'))).toBe(
    '[{"x":1,"y":1},{"__proto__":{"x":1,"y":1}},{"__proto__":3}]',
  );
  expect(['x', 'y', 'path'].filter((key) => key in {})).toEqual([]);
  expect(await messageOf(read('{ "__proto__": { "services": {} } }'))).toContain('unknown key "__proto__"');
});
