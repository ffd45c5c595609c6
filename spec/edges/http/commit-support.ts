// What the tests of a commit on Node share: a store whose commits the test ends, and a check of the rule.
import { request } from 'node:http';
import { asTransaction, createContainer } from 'tenon-di';
import { expect, vi } from 'vitest';
import { Exchange } from './conformance/exchange.ts';
import { gate, NO_GRACE, turn } from './support.ts';

export const refused = new Error('refused');

/** `tx` is a list, whose items a commit adds to `rows`. The commit waits for `end`. */
export function store(options?) {
  const rows: string[] = [];
  const counts = { begun: 0, open: 0 };
  const [committing, verdict] = [gate(), gate<Error | undefined>()];
  async function transact(_services, use) {
    const written: string[] = [];
    counts.begun++;
    counts.open++;
    try {
      await use(written);
      committing.open();
      const error = await verdict;
      if (error) throw error;
      rows.push(...written);
    } finally {
      counts.open--;
    }
  }
  const onError = vi.fn();
  const app = createContainer({ tx: asTransaction(transact, options) });
  return { app, rows, counts, committing, end: verdict.open, onError, options: { ...NO_GRACE, onError } };
}

export function begin(url: string, headers = {}) {
  const exchange = new Exchange('GET');
  request(url, { headers }, (response) => {
    exchange.onHead(response.statusCode, response.headers);
    response.setEncoding('latin1').on('data', exchange.onData);
    response.on('end', exchange.onEnd).on('error', exchange.onError);
  })
    .on('error', exchange.onError)
    .end();
  return exchange;
}

export const VERDICTS = [
  ['succeeds', undefined],
  ['fails', refused],
] as const;

/** Shows that `exchange` waits for the commit, ends that with `error`, and checks that the client and the rows agree. */
export async function expectAgreement(exchange: Exchange, db, scopes, error: Error | undefined) {
  await db.committing.then(turn).then(turn);
  expect(exchange.state).toBe('open');
  db.end(error);
  const { state, status } = await exchange.ended;
  await scopes.drain();
  const isSuccess = state === 'complete' && status < 400;
  expect({ isSuccess, rows: db.rows, open: db.counts.open }).toEqual({
    isSuccess: !error,
    rows: error ? [] : ['order'],
    open: 0,
  });
  if (!error) expect(db.onError).not.toHaveBeenCalled();
}
