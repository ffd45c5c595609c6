// Serves the routes on loopback, on a free port that it gives as its sample, until its input ends.
import { once } from 'node:events';
import express from 'express';
import { serve } from '../workers/serve.js';
import { servers } from './servers.js';

const app = express().disable('etag');
const handlers = await servers[process.argv[2]]();
for (const [route, handler] of handlers.entries()) app.get(`/route${route}/:id`, handler);

const server = app.listen(0, '127.0.0.1');
await once(server, 'listening');
await serve(() => ({ port: server.address().port }));
server.close();
server.closeAllConnections();
