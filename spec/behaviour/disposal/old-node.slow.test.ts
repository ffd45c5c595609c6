import { execFileSync } from 'node:child_process';
import { expect, it } from 'vitest';

// Before 20.16 and 22.4, Node's writable streams had no disposal symbol. This takes it away again.
const program = (version) => `
  import { Readable, Writable } from 'node:stream';
  for (const { prototype } of [Readable, Writable]) delete prototype[Symbol.asyncDispose];
  Object.defineProperty(process.versions, 'node', { value: '${version}' });
  const { asClass, asFunction, createContainer, resolve, withScope } = await import('tenon-di');

  const counts = { written: 0, ended: 0, destroyed: 0 };
  const count = (name, done) => setImmediate(done, void counts[name]++);
  class Log extends Writable {
    constructor({ name }) { super(); }
    _write(_chunk, _encoding, done) { count('written', done); }
    _final(done) { count('ended', done); }
    _destroy(_error, done) { count('destroyed', done); }
  }
  const app = createContainer({
    name: asFunction(() => 'log'),
    built: asClass(Log, { lifetime: 'scoped' }),
    made: asFunction(({ name }) => new Log({ name }), { lifetime: 'scoped' }),
  });
  // Enough requests for the generated code to take over. Every second one fails.
  for (let i = 0; i < 100; i++) {
    await withScope(app, {}, (scope) => {
      for (const key of ['built', 'made']) resolve(scope, key).write('line');
      if (i % 2) throw new Error('failed');
    }).catch(() => {});
  }
  console.log(JSON.stringify(counts));
`;

it.each(['20.1.0', '20.15.1', '21.7.3', '22.3.0'])(
  'closes a writable stream on Node %s as on any other',
  (version) => {
    const output = execFileSync(process.execPath, ['--input-type=module', '-e', program(version)]);
    expect(JSON.parse(String(output))).toEqual({ written: 200, ended: 100, destroyed: 200 });
  },
);
