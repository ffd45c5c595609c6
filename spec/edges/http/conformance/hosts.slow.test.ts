import serverlessExpress from '@codegenie/serverless-express';
import express from 'express';
import inject from 'light-my-request';
import serverless from 'serverless-http';
import { describe } from 'vitest';
import { expressRouter } from './apps/express.ts';
import { fastifyApp } from './apps/fastify.ts';
import { LISTENERS } from './apps/listeners.ts';
import { createStage } from './apps/stage.ts';
import { overHttp10, through } from './clients.ts';
import { gatewayEvent } from './lambda.ts';
import { serveHttp1, serveHttp2 } from './serve.ts';
import { conforms } from './suite.ts';

describe.each(['Express 4', 'Koa 2'])('%s on Node', (name) => {
  conforms(() => serveHttp1(LISTENERS[name](createStage())));
});

describe.each(['Express 5', 'Fastify', 'Koa 3', 'Hono', 'fetch'])('%s over HTTP/1.0', (name) => {
  conforms(() => serveHttp1(LISTENERS[name](createStage()), overHttp10));
});

describe.each(['Fastify', 'Koa 3'])('%s over HTTP/2', (name) => {
  conforms(() => serveHttp2(LISTENERS[name](createStage())));
});

// An Express application replaces the prototypes of HTTP/2's request and response, so only a router runs there.
describe('an Express router over HTTP/2', () => {
  const router = expressRouter(express, createStage());
  conforms(() => serveHttp2((req, res) => router(req, res, () => res.end())));
});

const lambda = (handler) => through((path, method) => handler(gatewayEvent(path, method), {}));
const injected = (app) => through((url, method) => inject(app, { url, method }));
const appOf = (name: string) => LISTENERS[name](createStage());

describe.each([
  ['Express 5 under serverless-http', () => lambda(serverless(appOf('Express 5')))],
  ['Express 4 under serverless-http', () => lambda(serverless(appOf('Express 4')))],
  ['Express 5 under serverless-express', () => lambda(serverlessExpress({ app: appOf('Express 5') }))],
  ['Express 4 under serverless-express', () => lambda(serverlessExpress({ app: appOf('Express 4') }))],
  ['Koa under serverless-http', () => lambda(serverless(appOf('Koa 3')))],
  [
    'Fastify under inject',
    () => fastifyApp(createStage()).then((app) => through((url, method) => app.inject({ url, method }))),
  ],
  // Last, because light-my-request changes the prototypes that all Express apps share.
  ['Express 5 under light-my-request', () => injected(appOf('Express 5'))],
])('%s', (_name, start) => conforms(start, { hasConnections: false }));
