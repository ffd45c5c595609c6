import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { runCommand } from '../../../lib/cli/run.ts';
import { BROKEN, createProject, fromRoot, IMPORT, REQUIRE, SOUND } from './project.ts';

const { folder, write } = createProject();
const sound = write('sound.js', IMPORT, `export default ${SOUND};`);
const broken = write('broken.js', IMPORT, `export default ${BROKEN};`);
const named = write('named.js', IMPORT, `export const app = ${SOUND}, port = 80, make = () => app;`);
write('mailer.js', 'export default class Mailer { constructor() { throw new Error("built"); } }');

async function runWith(settings: { isTTY?: boolean; env?: Record<string, string> }, ...argv: string[]) {
  const written = { stdout: '', stderr: '' };
  const output = (name: keyof typeof written) => ({
    isTTY: settings.isTTY,
    write(text: string, done: () => void) {
      written[name] += text;
      done();
    },
  });
  const status = await runCommand(argv, {
    stdout: output('stdout'),
    stderr: output('stderr'),
    env: settings.env ?? {},
  });
  return { status, ...written };
}

const tenon = (...argv: string[]) => runWith({}, ...argv);
const saying = (words: string) => expect.stringContaining(words);

describe('tenon check', () => {
  it('exits with 0 for sound wiring, having built nothing', async () => {
    expect(await tenon('check', sound)).toEqual({
      status: 0,
      stdout: 'No problems in 5 definitions.\nChecked 5 of 5 services fully.\n',
      stderr: '',
    });
  });

  it('prints every problem, and exits with 1', async () => {
    const { status, stdout } = await tenon('check', broken);
    expect(status).toBe(1);
    expect(stdout.split('\n')).toEqual([
      '[MISSING] "orders" needs "databse", which is not defined.',
      '  path: orders → databse',
      '  Did you mean "database"?',
      '',
      '[CAPTIVE] "cache" is a singleton, but needs "user", which is an input of a scope.',
      '  path: cache → user',
      '  Give "cache" lifetime: "scoped".',
      '',
      '2 problems.',
      'Checked 4 of 4 services fully.',
      '',
    ]);
  });

  it('says once that a name is forgotten, with who needs it', async () => {
    const file = write(
      'forgotten.js',
      IMPORT,
      'const styles = [({ loger }) => 1, (loger, logger) => 1];',
      'const users = Array.from({ length: 900 }, (_, i) => ["s" + i, asFunction(styles[i % 2])]);',
      'const other = asFunction(({ queue }) => 1);',
      'export default createContainer({ ...Object.fromEntries(users), other, logger: asValue(1) });',
    );
    const { status, stdout } = await tenon('check', file);
    expect([status, stdout.match(/^\[.*/gm)]).toEqual([
      1,
      [
        '[MISSING] "s0" needs "loger", which is not defined.',
        '[MISSING] "other" needs "queue", which is not defined.',
      ],
    ]);
    expect(stdout).toContain('Did you mean "logger"?\n  The same for 899 other services: "s1", "s2", "s3",');
    expect(stdout).toContain('"s10" and 889 more (--json lists all).');
    expect(stdout).toContain('901 problems.');
    expect(JSON.parse((await tenon('check', file, '--json')).stdout).problems).toHaveLength(901);
  });

  it('joins other problems only if nothing but the service differs', async () => {
    const file = write(
      'captives.js',
      IMPORT,
      'const [a, b, c] = [({ user }) => 1, ({ user }) => 1, ({ tenant }) => 1].map((make) => asFunction(make));',
      'export default createContainer({ a, b, c, user: asInput(), tenant: asInput() });',
    );
    expect((await tenon('check', file)).stdout.match(/path: .*|The same.*/g)).toEqual([
      'path: a → user',
      'The same for 1 other service: "b".',
      'path: c → tenant',
    ]);
  });

  it('prints JSON, with symbols as text', async () => {
    const file = write(
      'symbol.js',
      IMPORT,
      `export default createContainer({ a: asFunction(() => 1, { args: [ref(Symbol('db'))] }) });`,
    );
    const { status, stdout } = await tenon('check', '--json', file);
    expect(status).toBe(1);
    expect(JSON.parse(stdout)).toEqual({
      problems: [{ code: 'MISSING', path: ['a', 'Symbol(db)'], message: saying('not defined') }],
    });
    expect(JSON.parse((await tenon('check', sound, '--json')).stdout)).toEqual({ problems: [] });
  });

  it('lets no key send an escape to the terminal', async () => {
    const key = JSON.stringify('\x1b[2J\x9b2J');
    const file = write(
      'escape.js',
      IMPORT,
      `export default createContainer({ [${key}]: asFunction(({ db }) => 1) });`,
    );
    for (const argv of [['check'], ['check', '--json'], ['graph'], ['graph', '--format=json']]) {
      expect((await tenon(...argv, file)).stdout).toContain(String.raw`\u001b[2J\u009b2J`);
    }
  });
});

describe('a service that tenon is unsure of', () => {
  const services = `{
    db: asValue(1),
    plugins: asFunction((all) => Object.create(all)),
    onPurpose: asFunction((all) => Object.create(all), { dynamic: true }),
    orders: asFunction((opts) => () => opts.db),
  }`;
  const loose = write('loose.js', IMPORT, `export default createContainer(${services});`);
  const strict = write('strict.js', IMPORT, `export default createContainer(${services}, { strict: true });`);
  const FOUND = [{ code: 'UNSURE', path: ['plugins'], message: saying('"plugins"') }];

  it('is a warning, and is not counted as checked fully', async () => {
    const { status, stdout } = await tenon('check', loose);
    expect([status, stdout.match(/.*\[UNSURE\] \S+/g)]).toEqual([0, ['warning [UNSURE] "plugins"']]);
    expect(stdout.split('\n').slice(-4)).toEqual([
      'No problems in 4 definitions.',
      '1 warning, which --strict would refuse.',
      'Checked 2 of 4 services fully.',
      '',
    ]);
    expect(JSON.parse((await tenon('check', loose, '--json')).stdout)).toEqual({
      problems: [],
      warnings: FOUND,
    });
  });

  it.each([
    ['with --strict', loose, '--strict'],
    ['in a strict container', strict],
  ])('is a problem %s', async (_, ...argv) => {
    const { status, stdout } = await tenon('check', ...argv);
    expect([status, stdout.match(/.*\[UNSURE\]/g)]).toEqual([1, ['[UNSURE]']]);
    expect(stdout).toContain('1 problem.\nChecked 2 of 4 services fully.\n');
    expect(JSON.parse((await tenon('check', ...argv, '--json')).stdout)).toEqual({ problems: FOUND });
  });

  it('is marked in the tree, in yellow or in red', async () => {
    expect((await runWith({ isTTY: true }, 'graph', loose)).stdout).toContain('] \x1b[33m? UNSURE\x1b[0m\n');
    expect((await runWith({ isTTY: true }, 'graph', strict)).stdout).toContain('] \x1b[31m✗ UNSURE\x1b[0m\n');
  });
});

describe('the file', () => {
  const config = `{ "services": { "mailer": { "path": "./mailer.js" } } }`;

  it.each([
    ['an ES module with a named export', named, '--export=app'],
    [
      'a module that exports a promise',
      write('promise.js', IMPORT, `export default Promise.resolve(${SOUND});`),
    ],
    ['a CommonJS module', write('whole.cjs', REQUIRE, `module.exports = ${SOUND};`)],
    [
      'a CommonJS module with a named export',
      write('named.cjs', REQUIRE, `Object.assign(module.exports, { services: ${SOUND} });`),
      '--export=services',
    ],
    ['a JSON config', write('services.json', '// A comment', config)],
    ['a CommonJS config', write('services.cjs', `module.exports = ${config};`)],
    ['an ES module config', write('services.mjs', `export default ${config};`)],
  ])('may be %s', async (_, ...argv) => {
    expect(await tenon('check', ...argv)).toEqual({ status: 0, stdout: saying('No problems'), stderr: '' });
  });

  it.each([
    ['throws', write('throws.js', 'throw new Error("DB_URL is not set");'), 'LOAD', 'DB_URL is not set'],
    ['imports what is not there', write('absent.js', 'import "./nowhere.js";'), 'LOAD', 'nowhere.js'],
    [
      'exports a promise that rejects',
      write(
        'rejects.js',
        'const p = Promise.reject(new Error("no vault")); p.catch(() => {}); export default p;',
      ),
      'LOAD',
      'no vault',
    ],
    [
      'cannot create its container',
      write('malformed.js', IMPORT, 'export default createContainer({ db: undefined });'),
      'DEFINITION',
      '"db" is undefined',
    ],
    ['is broken JSON', write('broken.json', '{ "services": '), 'LOAD', 'broken.json'],
  ])('is a problem if it %s', async (_, file, code, words) => {
    const { status, stdout } = await tenon('check', file, '--json');
    expect([status, JSON.parse(stdout)]).toMatchObject([1, { problems: [{ code, message: saying(words) }] }]);
    expect(await tenon('graph', file)).toEqual({ status: 1, stdout: '', stderr: saying(words) });
  });
});

describe('tenon graph', () => {
  it('draws a tree by default, and exits with 0 even for wrong wiring', async () => {
    expect(await tenon('graph', broken)).toMatchObject({
      status: 0,
      stdout: saying('orders [singleton function] ✗ MISSING\n└─ databse [not defined]\n'),
    });
  });

  it.each([
    ['mermaid', /^flowchart LR\n/],
    ['dot', /^digraph tenon \{\n/],
    ['json', /^\{\n {2}"nodes"/],
  ])('writes %s', async (format, start) => {
    expect((await runWith({ isTTY: true }, 'graph', sound, '--format', format)).stdout).toMatch(start);
  });

  it('writes a page that holds the graph and the licence of its layout library, and no value', async () => {
    const file = write(
      'secret.js',
      IMPORT,
      `export default createContainer({ '</script>é$&': asValue('hunter2'), other: asValue(1) });`,
    );
    const { status, stdout } = await tenon('graph', file, '--format', 'html', '--focus', '</script>é$&');
    const data = JSON.parse(stdout.match(/type="application\/json">(.*?)<\/script>/)[1]);
    expect([status, data]).toMatchObject([
      0,
      { title: 'secret.js', graph: { nodes: [{ id: '</script>é$&' }] } },
    ]);
    expect(stdout).toContain(readFileSync(fromRoot('node_modules/@dagrejs/dagre/LICENSE'), 'utf8'));
    expect(stdout).not.toMatch(/hunter2|\P{ASCII}/u);
    expect(stdout).not.toContain(folder);
  });

  it('focuses on what a key needs and what needs it', async () => {
    const { nodes, edges } = JSON.parse(
      (await tenon('graph', sound, '--focus', 'orders', '--format', 'json')).stdout,
    );
    expect(nodes).toMatchObject([{ id: 'api' }, { id: 'orders' }, { id: 'db' }]);
    expect(edges).toMatchObject([
      { from: 'api', to: 'orders' },
      { from: 'orders', to: 'db' },
    ]);
  });
});

describe('a wrong call', () => {
  it.each([
    [[], 'Usage:'],
    [['chekc', sound], 'Did you mean "check"?'],
    [['constructor'], 'Use one of check, graph.'],
    [['check'], 'check takes one file.'],
    [['check', sound, broken], 'check takes one file.'],
    [['check', sound, '--jsno'], 'Did you mean "--json"?'],
    [['check', sound, '-x'], 'Unknown option "-x".'],
    [['check', sound, '--json=no'], '--json takes no value.'],
    [['graph', sound, '--strict'], 'Unknown option "--strict".'],
    [['check', sound, '--focus=db'], 'Unknown option "--focus".'],
    [['check', sound, '--export'], '--export needs a value.'],
    [['check', sound, '--export', '--json'], '--export needs a value.'],
    [['graph', sound, '--format', 'svg'], 'Use one of tree, mermaid, dot, json, html.'],
    [['graph', sound, '--focus', 'order'], 'Did you mean "orders"?'],
    [['check', `${folder}/suond.js`], 'Did you mean "sound.js"?'],
    [['check', folder], 'This is a folder'],
    [['check', write('app.yaml', 'services:')], 'This kind of file cannot be loaded.'],
    [['check', named], 'has no default export.\n  Use --export with "app".'],
    [['check', named, '--export', 'ap'], 'Did you mean "app"?'],
    [['check', named, '--export', 'make'], 'is a function, not a container.'],
    [['check', write('maker.js', 'export default () => {};')], 'a file that calls it and exports the result'],
    [['check', sound, '--export', 'toString'], 'leave out --export'],
    [['check', write('other.js', 'export default { port: 80 };')], 'Export a container, or a config'],
    [['check', write('empty.json', '{}'), '--export', 'app'], 'is a config file, so it has no exports.'],
  ])('exits with 2 and says why (%#)', async (argv, words) => {
    expect(await tenon(...argv)).toEqual({ status: 2, stdout: '', stderr: saying(words) });
  });
});

describe('output', () => {
  it.each([
    [['--help'], 'tenon graph <file>'],
    [['check', '-h'], '--json'],
    [['graph', '--help'], '--focus <key>'],
    [['--version'], `${JSON.parse(readFileSync(fromRoot('package.json'), 'utf8')).version}\n`],
  ])('answers %j', async (argv, words) => {
    expect(await tenon(...argv)).toEqual({ status: 0, stdout: saying(words), stderr: '' });
  });

  it.each([
    [{ isTTY: true }, true],
    [{ isTTY: true, env: { NO_COLOR: '' } }, true],
    [{ isTTY: true, env: { NO_COLOR: '1' } }, false],
    [{ isTTY: true, env: { TERM: 'dumb' } }, false],
    [{ isTTY: false }, false],
  ])('with %j has colour: %s', async (settings, coloured) => {
    for (const argv of [
      ['check', sound],
      ['check', broken],
      ['graph', broken],
    ]) {
      expect((await runWith(settings, ...argv)).stdout.includes('\x1b[')).toBe(coloured);
    }
  });

  it.each([
    ['EPIPE', 0, []],
    ['ENOSPC', 1, ['tenon: write ENOSPC\n']],
  ])('that fails with %s exits with %i', async (code, status, complaints) => {
    const heard: string[] = [];
    const failure = Object.assign(new Error(`write ${code}`), { code });
    const stdout = { write: (_: string, done: (error: Error) => void) => done(failure) };
    const stderr = { write: (text: string, done: () => void) => heard.push(text) && done() };
    expect([await runCommand(['graph', sound], { stdout, stderr, env: {} }), heard]).toEqual([
      status,
      complaints,
    ]);
  });
});
