import { once } from 'node:events';
import { createServer, type RequestListener } from 'node:http';
import type { AddressInfo } from 'node:net';
import express5 from 'express';
import express4 from 'express-4';
import { asFunction, asInput, createContainer, type Outcome } from 'tenon-di';
import { expect, onTestFinished } from 'vitest';

export const EXPRESSES: [string, typeof express5][] = [
  ['Express 5', express5],
  ['Express 4', express4],
];

/** Longer than any test may take, so a test that passes has not been rescued by the grace period. */
export const NO_GRACE = { graceMs: 600_000 };

export interface Tx {
  readonly user: string;
  readonly outcomes: Outcome[];
  isOpen: boolean;
}

/** A container with a transaction per request, and every transaction that it has built. */
export function shop() {
  const txs: Tx[] = [];
  const app = createContainer({
    user: asInput<string>(),
    signal: asInput<AbortSignal>(),
    tx: asFunction(
      ({ user }: { user: string }): Tx => {
        const tx = { user, outcomes: [], isOpen: true };
        txs.push(tx);
        return tx;
      },
      {
        lifetime: 'scoped',
        dispose(tx, outcome) {
          tx.isOpen = false;
          tx.outcomes.push(outcome);
        },
      },
    ),
  });
  return { app, txs, outcomes: () => txs.flatMap((tx) => tx.outcomes) };
}

export const signal = (_request: unknown, context: { signal: AbortSignal }) => context.signal;

export const fromHeaders = {
  user: (req: { get(name: string): string | undefined }) => req.get('x-user') ?? 'guest',
  signal,
};

export async function listen(listener: RequestListener) {
  const server = createServer(listener).listen(0, '127.0.0.1');
  onTestFinished(() => {
    server.close();
    server.closeAllConnections();
  });
  await once(server, 'listening');
  return { server, url: `http://127.0.0.1:${(server.address() as AddressInfo).port}` };
}

/** A promise that the test settles. */
export function gate<Value = void>() {
  let open!: (value: Value) => void;
  const opened = new Promise<Value>((resolve) => {
    open = resolve;
  });
  return Object.assign(opened, { open });
}

/** Long enough for a disposal that was wrongly begun to have happened. */
export const turn = () => new Promise((resolve) => setTimeout(resolve, 10));

export const fired = (signal: AbortSignal) => (signal.aborted ? Promise.resolve() : once(signal, 'abort'));

export const text = async (url: string, user = 'guest') =>
  (await fetch(url, { headers: { 'x-user': user } })).text();

export const problem = (code: string, message: string) => ({
  code,
  message: expect.stringContaining(message),
});
