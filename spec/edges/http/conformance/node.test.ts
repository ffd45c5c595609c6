import { describe } from 'vitest';
import { LISTENERS } from './apps/listeners.ts';
import { createStage } from './apps/stage.ts';
import { releasesLeases } from './disposal-rules.ts';
import { serveHttp1 } from './serve.ts';
import { conforms } from './suite.ts';

describe.each(['Express 5', 'Fastify', 'Koa 3', 'Hono', 'fetch'])('%s on Node', (name) => {
  describe('with one container', () => conforms(() => serveHttp1(LISTENERS[name](createStage()))));
  describe('with leases', () =>
    releasesLeases(() => serveHttp1(LISTENERS[name](createStage({ isLeased: true })))));
});
