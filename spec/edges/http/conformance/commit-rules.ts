// The commit finishes before the response is complete. Each test compares the whole log of a request once all is
// drained, so it also shows that the scope closed, and that nothing was "used when closed".
import { describe, expect, it } from 'vitest';
import { turn } from '../support.ts';
import type { Exchange } from './exchange.ts';
import type { Requests } from './requests.ts';

export interface Host {
  /** A shim has none. */
  readonly hasConnections?: boolean;
  /** workerd cannot, so there such a stream is read whole, if the transaction exists by then. */
  readonly breaksChunkedBodies?: boolean;
}

const ROWS = 'data: x\n\n'.repeat(3);
const SUCCESS_HEADERS = ['location', 'set-cookie', 'etag'];
const ROLLED_BACK = ['rolled back', 'closed as failed'];
const stored = (rows = 1) => ['committing', `stored ${rows}`, 'closed'];

const successHeadersIn = ({ headers }: Exchange) => SUCCESS_HEADERS.filter((name) => name in headers);
/** An error response, or one that was cut. */
const isFailure = ({ state, status }: Exchange) => state === 'broken' || status === 500;
const unreported = (log: string[]) => log.filter((line) => !line.startsWith('reported'));

const WHOLE = [
  ['a text', '/text', 'GET', { status: 201, body: 'done' }],
  [
    'JSON',
    '/json',
    'GET',
    { status: 201, body: '{"id":1}', headers: { 'content-type': expect.stringMatching(/json/) } },
  ],
  ['a large text', '/large', 'GET', { status: 201, body: expect.objectContaining({ length: 2 ** 21 }) }],
  ['a redirect', '/redirect', 'GET', { status: 303 }],
  ['a 204', '/empty/204', 'GET', { status: 204 }],
  ['a 304', '/empty/304', 'GET', { status: 304 }],
  ['a 201 with no body', '/empty/201', 'GET', { status: 201, body: '' }],
  ['the answer to HEAD', '/text', 'HEAD', { status: 201 }],
] as const;

const FIXED = [
  ['a body whose head was fixed', '/fixed', 'GET', { status: 201, body: 'done' }],
  ['a 204 whose head was flushed', '/flushed/204', 'GET', { status: 204 }],
  ['an empty 201 whose head was flushed', '/flushed/201', 'GET', { status: 201, body: '' }],
  ['an empty 201 whose head was fixed', '/fixed/empty', 'GET', { status: 201, body: '' }],
  ['a stream that answers HEAD', '/stream', 'HEAD', { status: 200 }],
] as const;

export function commitsFirst(
  requests: Requests,
  { hasConnections = true, breaksChunkedBodies = true }: Host,
) {
  const [request, custom] = [requests('commit'), requests('custom')];

  /** Sends a request, and gives it once its commit is under way and the client has had time to hear too much. */
  async function whileCommitting(route: string, query = '', method = 'GET') {
    const sent = request(route, `commit=hold&${query}`);
    const exchange = sent.begin(method);
    await sent.logged('committing');
    await turn().then(sent.log);
    return { ...sent, exchange, finish: () => sent.cue('commit').then(() => exchange.ended) };
  }

  describe.each(['/handle', '/plain'])('a %s route', (route) => {
    describe.each(WHOLE)('%s', (_what, scene, method, expected) => {
      it('sends no byte until the commit has finished', async () => {
        const { exchange, finish, drained } = await whileCommitting(route + scene, '', method);
        expect(exchange).toMatchObject({ state: 'open', status: undefined });
        expect(await finish()).toMatchObject({ state: 'complete', ...expected });
        expect(successHeadersIn(exchange)).toEqual(SUCCESS_HEADERS);
        expect(await drained()).toEqual(stored());
      });

      it('gives way to an error, with no header of the success, if the commit fails', async () => {
        const { begin, drained } = request(route + scene, 'result=refuse');
        const exchange = await begin(method).ended;
        expect(exchange).toMatchObject({ state: 'complete', status: 500 });
        expect(successHeadersIn(exchange)).toEqual([]);
        expect(await drained()).toEqual(['committing', 'closed as failed']);
      });
    });

    describe.each(FIXED)('%s', (_what, scene, method, expected) => {
      it('is not complete until the commit has finished', async () => {
        const { exchange, finish, drained } = await whileCommitting(route + scene, '', method);
        expect(exchange.state).toBe('open');
        expect(await finish()).toMatchObject({ state: 'complete', ...expected });
        expect(await drained()).toEqual(stored());
      });

      it('is no success if the commit fails', async () => {
        const { begin, drained } = request(route + scene, 'result=refuse');
        expect(await begin(method).ended).toSatisfy(isFailure);
        expect(unreported(await drained())).toEqual(['committing', 'closed as failed']);
      });
    });

    describe.each([
      ['a stream', '/stream'],
      ['a stream with a length', '/sized'],
    ])('%s', (_what, kind) => {
      const canBreak = breaksChunkedBodies || kind === '/sized';
      // An error that the response carries is not reported as well.
      const refusal = ['committing', ...(canBreak ? ['reported: COMMIT'] : []), 'closed as failed'];

      describe.each([
        ['that takes its time', `${route}${kind}`, 1],
        ['whose chunks are all ready', `${route}${kind}/ready`, 1],
        ['that goes on using the transaction', `${route}${kind}/writing`, 4],
        ['that first builds the transaction half-way', `${route}-bare${kind}/late`, 2],
      ])('%s', (_how, path, rows) => {
        it('is not complete until the commit has finished', async () => {
          const { exchange, finish, drained } = await whileCommitting(path);
          expect(exchange.state).toBe('open');
          expect(await finish()).toMatchObject({ state: 'complete', status: 200, body: ROWS });
          expect(await drained()).toEqual(stored(rows));
        });

        if (!canBreak && path.endsWith('/late')) return;

        it.each(['at once', 'later'])('breaks if the commit fails %s', async (when) => {
          const { begin, logged, cue, drained } = request(
            path,
            `result=refuse&commit=${when === 'later' && 'hold'}`,
          );
          const exchange = begin();
          await logged('committing').then(() => cue('commit'));
          expect(await exchange.ended).toSatisfy(isFailure);
          expect(await drained()).toEqual(refusal);
        });
      });

      it.each(['broken', 'broken-at-once'])(
        'is no success, and stores nothing, if its source is %s',
        async (how) => {
          const { begin, drained } = request(`${route}${kind}/${how}`);
          expect(await begin().ended).toSatisfy(isFailure);
          expect(unreported(await drained())).toEqual(ROLLED_BACK);
        },
      );

      it('breaks if the commit hangs for `graceMs`, and the scope closes', async () => {
        const { begin, drained } = custom(route + kind, 'commit=hang');
        expect(await begin().ended).toSatisfy(isFailure);
        expect(await drained()).toEqual(refusal);
      });
    });

    it.each([
      ['a body that cannot be serialised', request, '/json/bigint', 500, ROLLED_BACK],
      ['a 400', request, '/status/400', 400, ROLLED_BACK],
      ['a 404', request, '/status/404', 404, ROLLED_BACK],
      ['a 202 that the option `failed` names', custom, '/status/202', 202, ROLLED_BACK],
      ['held work that rejects before the commit', request, '/lost', 500, ['reported: lost', ...ROLLED_BACK]],
    ])('stores nothing for %s', async (_what, send, scene, status, log) => {
      const { begin, drained } = send(route + scene);
      expect(await begin().ended).toMatchObject({ state: 'complete', status });
      expect(await drained()).toEqual(log);
    });

    it.each([
      ['', 409, stored()],
      ['result=refuse', 500, ['committing', 'closed as failed']],
    ])('commits before a 409 that the option `failed` excuses (%s)', async (query, status, log) => {
      const { begin, drained } = custom(`${route}/status/409`, query);
      expect(await begin().ended).toMatchObject({ state: 'complete', status });
      expect(await drained()).toEqual(log);
    });

    it('answers with an error if the commit hangs for `graceMs`, and the scope closes', async () => {
      const { begin, drained } = custom(`${route}/text`, 'commit=hang');
      expect(await begin().ended).toMatchObject({ state: 'complete', status: 500 });
      expect(await drained()).toEqual(['committing', 'closed as failed']);
    });

    it.each([
      ['held work', '/hold', 'held'],
      ['code that then calls `fail`, which throws', '/then/fail', 'reported: DISPOSED'],
      ['code that then throws, which is reported', '/then/throw', 'reported: too late'],
    ])('commits and responds without waiting for %s', async (_what, scene, line) => {
      const { begin, log, logged, cue, drained } = request(route + scene);
      expect(await begin().ended).toMatchObject({ state: 'complete', status: 201, body: 'done' });
      expect(await log()).toContain('stored 1');
      await cue('work').then(() => logged(line));
      // Express cannot know that a plain handler goes on, so there the scope may close first.
      expect((await drained()).sort()).toEqual([...stored(), line].sort());
    });

    it('reports a throw during the commit, and still sends the success', async () => {
      const { cue, logged, finish, drained } = await whileCommitting(`${route}/then/throw`);
      await cue('work');
      await logged('reported: too late');
      expect(await finish()).toMatchObject({ state: 'complete', status: 201, body: 'done' });
      expect(await drained()).toEqual(['committing', 'reported: too late', 'stored 1', 'closed']);
    });

    if (!hasConnections) return;

    it('stores nothing if the client leaves before the commit', async () => {
      const { send, logged, drained } = request(`${route}/wait`);
      const connection = await send();
      await logged('waiting');
      connection.leave();
      expect(await drained()).toEqual(['waiting', ...ROLLED_BACK]);
    });

    describe.each(['/text', '/stream', '/sized'])('if the client leaves during the commit of %s', (scene) => {
      it.each([
        ['a success stays one', '', stored()],
        ['a failure closes the scope', 'result=refuse', ['committing', 'closed as failed']],
      ])('%s', async (_what, query, expected) => {
        const { send, logged, log, cue, drained } = request(route + scene, `commit=hold&${query}`);
        const connection = await send();
        await logged('committing');
        connection.leave();
        expect(await turn().then(log)).toEqual(['committing']);
        await cue('commit');
        const lines = await drained();
        expect(query ? unreported(lines) : lines).toEqual(expected);
      });
    });

    it('stays a success if the client leaves after the commit', async () => {
      const { send, cue, drained } = request(`${route}/hold`);
      const connection = await send();
      await connection.received('done');
      connection.leave();
      await turn().then(() => cue('work'));
      expect(await drained()).toEqual(['committing', 'stored 1', 'held', 'closed']);
    });
  });
}
