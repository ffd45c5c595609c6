// The app of each framework, as a listener for Node's servers.
import { getRequestListener } from '@hono/node-server';
import express5 from 'express';
import express4 from 'express-4';
import Koa3 from 'koa';
import Koa2 from 'koa-2';
import { expressRouter } from './express.ts';
import { fastifyApp } from './fastify.ts';
import { koaListener } from './koa.ts';
import type { Stage } from './stage.ts';
import { fetchHandler, honoHandler } from './web.ts';

export const LISTENERS = {
  'Express 5': (stage: Stage) => express5().use(expressRouter(express5, stage)),
  'Express 4': (stage: Stage) => express4().use(expressRouter(express4, stage)),
  Fastify: async (stage: Stage) => (await (await fastifyApp(stage)).ready()).routing,
  'Koa 3': (stage: Stage) => koaListener(Koa3, stage),
  'Koa 2': (stage: Stage) => koaListener(Koa2, stage),
  Hono: (stage: Stage) => getRequestListener(honoHandler(stage)),
  fetch: (stage: Stage) => getRequestListener(fetchHandler(stage)),
};
