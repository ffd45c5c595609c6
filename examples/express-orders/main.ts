import { dispose, resolve, start } from 'tenon-di';
import app from './container.ts';
import { serve } from './server.ts';
import { tour } from './tour.ts';

const staysUp = process.argv.includes('--serve');

// Checks all the wiring and the config, then opens the database.
await start(app);

try {
  const server = await serve(app, staysUp ? resolve(app, 'config.port') : 0);
  const stop = staysUp ? signalled() : undefined;
  console.log(`Listening on ${server.url}`);
  await (stop ?? tour(server.url));

  console.log('\nShutting down.');
  await server.close();
} finally {
  await dispose(app);
  console.log('Database closed.');
}

function signalled(): Promise<unknown> {
  return new Promise((done) => process.on('SIGINT', done).on('SIGTERM', done));
}
