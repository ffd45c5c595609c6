import { createRequire } from 'node:module';
import { join } from 'node:path';
import { createContainer, resolve } from 'tenon-di';
import { loadConfig } from 'tenon-di/node';
import { describe, expect, it } from 'vitest';
import { type Files, folder, PROBE, type Probe } from './support.ts';

const smart = createRequire(import.meta.url)('smart-container');

type Get = (name: string) => unknown;

const SHARED = {
  'lib/Probe.js': PROBE,
  'lib/Legacy.js': 'module.exports = function Legacy(log) { this.given = [...arguments]; };',
  'lib/returns.js': 'module.exports = function (n) { return { made: n }; };',
  'lib/number.js': 'module.exports = 42;',
  'lib/table.json': { rows: [1] },
  'lib/tally.js': 'module.exports = { seen: [], note(...args) { this.seen.push(args); } };',
  'lib/rich.js': `class Part { size() { return 1; } }
    const rich = { at: new Date(5), map: new Map([[1, [2]]]), set: new Set([{}]), re: /a/g, bytes: Buffer.from('a'), part: new Part() };
    rich.self = rich;
    module.exports = rich;`,
};

const CONFIG = {
  properties: {
    smtp: { host: 'mail.test', retries: 0, ports: [25, 587] },
    env: { mode: 'test' },
    raw: '@log',
  },
  services: {
    log: { path: '../lib/Probe' },
    'log.audit': { path: '../lib/Probe.js', constructorArgs: ['audit'] },
    ticket: { path: '../lib/Probe', isSingleton: false, constructorArgs: ['%smtp%', '@log'] },
    mailer: {
      path: '../lib/Probe',
      constructorArgs: [
        '@ticket',
        '@ticket',
        '@log.audit',
        '%smtp.host%',
        '%smtp.retries%',
        '%smtp.ports.1%',
      ],
      calls: [
        { method: 'note', args: ['%env.mode%', '%raw%', '%smtp.ports.length%', '@log'] },
        { method: 'note', args: ['#fff', 'a@b', '50%', '%a% %b%', null, 1, ['@log'], { deep: '%raw%' }] },
      ],
    },
    legacy: { path: '../lib/Legacy' },
    returns: { path: '../lib/returns', constructorArgs: [3] },
    number: { path: '../lib/number' },
    table: { path: '../lib/table.json', constructorArgs: ['ignored'] },
    copy: { path: '../lib/tally', isSingleton: false, calls: [{ method: 'note', args: ['%smtp%'] }] },
    rich: { path: '../lib/rich', isSingleton: false },
  },
};

/** The same files in two folders, so that the libraries share no module. */
async function both(files: Files, name: string): Promise<[Get, Get]> {
  const theirs = smart.build(folder({ ...SHARED, ...files }), name);
  const ours = createContainer(await loadConfig(name, { root: folder({ ...SHARED, ...files }) }));
  return [(key) => theirs.get(key), (key) => resolve(ours, key)];
}

/** A value as data, with class names, mutability, and a number for each object that shows what is shared. */
function outline(value: unknown, seen = new Map<unknown, number>()): unknown {
  if (typeof value === 'function') return value.name;
  if (typeof value !== 'object' || value === null) return value;
  if (seen.has(value)) return { same: seen.get(value) };
  seen.set(value, seen.size);
  const parts = value instanceof Map || value instanceof Set ? [...value.entries()] : Object.entries(value);
  const text = value instanceof Date || value instanceof RegExp ? String(value) : '';
  return [
    value.constructor.name,
    text,
    Object.isFrozen(value),
    parts.flat().map((part) => outline(part, seen)),
  ];
}

describe.each([
  ['JSON', 'config/services.json', CONFIG],
  ['CommonJS', 'config/services.js', `module.exports = ${JSON.stringify(CONFIG)};`],
])('a config in %s', (_, file, content) => {
  it('gives the same objects, shared in the same way', async () => {
    const names = Object.keys(CONFIG.services);
    const [theirs, ours] = await both({ [file]: content }, 'config/services');
    const twice = (get: Get) => outline([...names, ...names].map((name) => get(name)));
    expect(twice(ours)).toEqual(twice(theirs));
  });
});

it('runs the calls of a shared object once, on the export itself', async () => {
  const services = {
    tally: { path: './lib/tally', calls: [{ method: 'note', args: [1] }] },
    again: { path: './lib/tally' },
  };
  for (const get of await both({ 'a.json': { services } }, './a.json')) {
    expect([get('tally'), get('tally')].every((each) => each === get('again'))).toBe(true);
    expect((get('tally') as Probe).seen).toEqual([[1]]);
  }
});

it('takes an absolute path', async () => {
  const path = join(folder({ 'Far.js': PROBE }), 'Far');
  for (const get of await both({ 'a.json': { services: { far: { path, constructorArgs: [1] } } } }, 'a')) {
    expect((get('far') as Probe).args).toEqual([1]);
  }
});

it('copies the dates, maps and buffers among the properties for each use', async () => {
  const source = `module.exports = {
    properties: { at: new Date(5), deep: { map: new Map([[1, 2]]), bytes: Buffer.from('a') }, fn: Math.max },
    services: { it: { path: './lib/Probe', isSingleton: false, constructorArgs: ['%at%', '%deep%', '%fn%'] } } };`;
  const [theirs, ours] = await both({ 'a.js': source }, 'a');
  expect(outline([ours('it'), ours('it')])).toEqual(outline([theirs('it'), theirs('it')]));
});
