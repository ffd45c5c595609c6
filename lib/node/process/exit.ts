// Ends the process after a failure. `process.exit` drops what a pipe has not taken yet, so that is sent first.
import process from 'node:process';
import type { Log } from './settings.ts';
import { endsInTime } from './shut-down.ts';

const FLUSH_MS = 5000;
const FLUSH_POLL_MS = 5;

export async function exitWithFailure(log: Log | undefined): Promise<void> {
  const flushes = [process.stdout, process.stderr].map((stream) => flushStream(stream, log));
  await endsInTime(Promise.all([...flushes, ...destinationsOf(log).map(flushDestination)]), FLUSH_MS);
  process.exit(1);
}

function flushStream(stream: NodeJS.WriteStream, log: Log | undefined): Promise<unknown> | undefined {
  // Bun does not count what waits, and only `end` waits for it. Its console never leaves any, but a logger may.
  if (log && 'Bun' in globalThis) return new Promise<void>((done) => stream.end(done));
  return stream.writableLength > 0 ? new Promise((done) => stream.write('', done)) : undefined;
}

/** Where pino writes: to a file descriptor, past `process.stdout`, or to several. */
interface Destination {
  readonly _writing?: boolean;
  readonly streams?: readonly { readonly stream: Destination }[];
}

function destinationsOf(log: object | undefined): Destination[] {
  if (!log) return [];
  const key = Object.getOwnPropertySymbols(log).find(({ description }) => description === 'pino.stream');
  // A child logger inherits from its parent.
  if (!key) return destinationsOf(Object.getPrototypeOf(log));
  const destination: Destination = Reflect.get(log, key);
  return destination.streams?.map(({ stream }) => stream) ?? [destination];
}

/** At the exit pino writes what it has queued, but not the rest of a write under way. Its `flush` does not wait for that. */
async function flushDestination(destination: Destination): Promise<void> {
  while (destination._writing) await new Promise((resolve) => setTimeout(resolve, FLUSH_POLL_MS));
}
