import { describe, expect, it } from 'vitest';
import { useConsumer } from '../edges/package/consumer.ts';
import { lend, ROOT, run } from '../edges/package/run.ts';
import { NODES, TOOLS } from './tools.ts';

const FRAMEWORKS = [
  {
    name: 'Express 4',
    main: 'express',
    packages: { express: 'node_modules/express-4', '@types/express': `${TOOLS}/types-express-4` },
  },
  {
    name: 'Express 5',
    main: 'express',
    packages: { express: 'node_modules/express', '@types/express': 'node_modules/@types/express' },
  },
  { name: 'Fastify', main: 'fastify', packages: { fastify: 'node_modules/fastify' } },
  {
    name: 'Koa 2',
    main: 'koa',
    packages: { koa: 'node_modules/koa-2', '@types/koa': `${TOOLS}/types-koa-2` },
  },
  {
    name: 'Koa 3',
    main: 'koa',
    packages: { koa: 'node_modules/koa', '@types/koa': `${TOOLS}/types-koa-3` },
  },
  {
    name: 'Hono',
    main: 'hono',
    packages: { hono: `${TOOLS}/hono`, '@hono/node-server': `${TOOLS}/@hono/node-server` },
  },
  {
    name: 'fetch',
    main: 'fetch',
    packages: { hono: `${TOOLS}/hono`, '@hono/node-server': `${TOOLS}/@hono/node-server` },
  },
];

describe.each(FRAMEWORKS)('a $name server', ({ main, packages }) => {
  const project = useConsumer('spec/ecosystem/fixtures/servers');

  it('compiles, and gives each request a scope on every Node', async () => {
    for (const [name, source] of Object.entries(packages)) lend(project, name, source);
    lend(project, '@types/node');
    const tsc = [
      process.execPath,
      `${ROOT}/node_modules/typescript/bin/tsc`,
      '--strict',
      '--skipDefaultLibCheck',
      '--module',
      'nodenext',
    ];
    expect(await run(project, [...tsc, '--target', 'es2022', `${main}.mts`])).toMatchObject({
      status: 0,
      output: '',
    });
    for (const { name, node } of NODES) {
      expect(await run(project, [node, `${main}.mjs`]), name).toMatchObject({
        status: 0,
        stdout: 'served\n',
      });
    }
  });
});
