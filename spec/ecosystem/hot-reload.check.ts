// The recipe for hot reload in docs/process-recipes.md, with real edits of its files.
import { once } from 'node:events';
import { appendFileSync, rmSync, writeFileSync } from 'node:fs';
import { get } from 'node:http';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { expect, it, onTestFinished, vi } from 'vitest';
import { eventually, filesOf, launchIn } from '../docs/programs.ts';
import { furnish } from '../docs/workshop.ts';
import { lend, remove, scratchFolder, writeFiles } from '../edges/package/run.ts';
import { BUN } from '../edges/runtimes/launch.ts';
import { TOOLS } from './tools.ts';

const FILES = filesOf('docs/process-recipes.md');

/** The manual's application with another greeting, and with a database that says when it opens and closes. */
const appWith = (greeting, connect = 'true') =>
  FILES['app.ts'].replace('Hello', greeting).replace(
    'createContainer({',
    `$& db: asFunction(async () => console.log('opened ${greeting}') ?? ${connect}, {
      dispose: () => console.log('closed ${greeting}'),
    }),`,
  );

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

it.each([
  ['bun --hot', [...BUN, '--hot', 'dev.ts']],
  ['Vite', [process.execPath, 'vite-dev.js']],
])('under %s, each edit disposes the previous application and takes over its port', async (_, command) => {
  const home = scratchFolder();
  onTestFinished(() => remove(home));
  furnish(home);
  rmSync(join(home, 'node_modules/vite'), { force: true });
  lend(home, 'vite', `${TOOLS}/vite`);
  writeFiles(home, { ...FILES, 'app.ts': appWith('first') });
  const port = await freePort();
  const { child, output, printed } = launchIn(home, command, { PORT: port });

  const ask = async () => text((await once(get({ host: '127.0.0.1', port }), 'response'))[0]);
  const answers = (greeting) => eventually(async () => expect(await ask()).toBe(greeting));
  // A watcher may miss a change just after another one, or just after it has begun.
  const save = (source, sign) =>
    vi.waitFor(
      () => {
        if (sign.test(output.stdout + output.stderr)) return;
        writeFileSync(join(home, 'app.ts'), source);
        expect.fail(`It has not printed ${sign}:\n${output.stdout}${output.stderr}`);
      },
      { timeout: 60_000, interval: 500 },
    );

  await answers('first');
  await save(appWith('second'), /opened second/);
  await answers('second');

  await save(appWith('broken', "Promise.reject(new Error('no database'))"), /Building "db" failed/);
  await save('export const app = (;', /Unexpected/);
  await save(appWith('mended'), /opened mended/);
  await answers('mended');

  // This start lasts until the next version has been loaded.
  const untilLoaded = 'new Promise((resolve) => { globalThis.loaded = resolve; })';
  await save(appWith('slow', `(globalThis.loaded ? true : ${untilLoaded})`), /opened slow/);
  await save(`${appWith('last')}\nsetImmediate(globalThis.loaded);`, /opened last/);
  await answers('last');

  appendFileSync(join(home, 'dev.ts'), "started.then(() => console.log('the entry has changed'));\n");
  await printed(/the entry has changed/);
  await answers('last');

  // A database that failed to open has nothing to close.
  const steps = output.stdout.match(/(opened|closed) (?!broken)\w+/g);
  const opened = steps.filter((step) => step.startsWith('opened'));
  expect(steps).toEqual(opened.flatMap((step) => [step, step.replace('opened', 'closed')]).slice(0, -1));
  expect(output.stderr).not.toMatch(/EADDRINUSE|in use|DISPOSED/);
  expect(child.exitCode).toBeNull();
});
