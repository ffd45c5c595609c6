// Serves the routes on loopback until its input ends. A sample is its port, its CPU time and its commits so far.
import { once } from 'node:events';
import { setImmediate as nextTurn } from 'node:timers/promises';
import express from 'express';
import { serve } from '../workers/serve.js';
import { servers } from './servers.js';

const { app, handlers } = await servers[process.argv[2]]();
const web = express().disable('etag');
for (const [route, handler] of handlers.entries()) web.get(`/route${route}/:id`, handler);

let commits = 0;
const { prototype } = app.transaction.Class;
const { end } = prototype;
prototype.end = function (failed) {
  if (!failed) commits++;
  return end.call(this, failed);
};

const server = web.listen(0, '127.0.0.1');
await once(server, 'listening');
await serve(async () => {
  await nextTurn();
  const { user, system } = process.cpuUsage();
  return { port: server.address().port, ns: 1000 * (user + system), commits };
});
server.close();
server.closeAllConnections();
