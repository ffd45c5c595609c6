import { describe } from 'vitest';
import { overHttp1 } from '../http/conformance/clients.ts';
import { conforms } from '../http/conformance/suite.ts';
import { BUN, DENO, launch } from './launch.ts';

const ALL = ['Express 5', 'Fastify', 'Koa 3', 'Hono', 'fetch'];

describe.each([
  ['Bun', BUN, ALL],
  // The frameworks read their settings from the environment, and their modules from disk.
  ['Deno', [...DENO, '--allow-env', '--allow-read=.,node_modules', '--allow-sys'], ALL],
  ['Deno with --unstable-no-legacy-abort', [...DENO, '--unstable-no-legacy-abort'], ['Hono', 'fetch']],
])('on %s', (_name, runtime, apps) => {
  describe.each(apps)('%s', (app) => {
    conforms(async () => {
      const stops = [];
      const options = { argv: [app], onEnd: (stop) => stops.push(stop) };
      const { url } = await launch(runtime, 'spec/edges/runtimes/fixtures/conformance.ts', options).catch(
        async (error) => {
          await stops[0]();
          throw error;
        },
      );
      return overHttp1(url, stops[0]);
    });
  });
});
