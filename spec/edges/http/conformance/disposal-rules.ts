// A scope is disposed once, with the right outcome. Each test compares the whole log of a request once all is drained,
// so it also shows that there was exactly one disposal, and that nothing was "used when closed".
import { describe, expect, it } from 'vitest';
import { turn } from '../support.ts';
import { type Requests, type Start, useClient } from './requests.ts';

const THREE_EVENTS = 'data: x\n\n'.repeat(3);

/** A client that leaves may come with the socket's error, if the framework reports that. */
const ABANDONED = expect.stringMatching(/^rolled back($|: .*(ECONNRESET|EPIPE|Premature close|aborted))/);

export function disposesOnce(requests: Requests, { hasConnections = true }) {
  const request = requests('disposal');

  describe.each(['/handle', '/plain'])('a %s route', (route) => {
    it.each([
      ['commits a success', '/status/200', 200, 'committed'],
      ['commits a 404 that was not thrown', '/status/404', 404, 'committed'],
      ['rolls back a 503', '/status/503', 503, 'rolled back'],
      ['rolls back a status that the option `failed` names', '/status/422', 422, 'rolled back'],
      ['rolls back a thrown 409', '/throw/409', 409, 'rolled back: thrown 409'],
      ['rolls back a thrown 500', '/throw/500', 500, 'rolled back: thrown 500'],
      ['rolls back a 200 after `fail`', '/fail', 200, 'rolled back: caught'],
    ])('%s', async (_what, scene, status, outcome) => {
      const { get, drained } = request(route + scene);
      expect((await get()).status).toBe(status);
      expect(await drained()).toEqual(['opened', 'handled', outcome]);
    });

    it.each([
      ['a stream', '/stream'],
      ['a stream with a content-length', '/sized'],
      ['server-sent events', '/events/3'],
    ])('commits after the end of %s', async (_what, scene) => {
      const { get, drained } = request(route + scene);
      expect(await get()).toEqual({ status: 200, body: THREE_EVENTS });
      expect(await drained()).toEqual(['opened', 'handled', 'streamed', 'committed']);
    });

    it.each([
      ['/hold', ['committed']],
      ['/hold/lost', ['reported: lost', 'rolled back: lost']],
    ])('keeps the scope for the work of %s, and drain waits', async (scene, end) => {
      const { get, cue, log, drained } = request(route + scene);
      expect((await get()).body).toBe('done');
      const draining = drained();
      expect(await turn().then(log)).toEqual(['opened', 'handled']);
      await cue();
      expect(await draining).toEqual(['opened', 'handled', 'held', ...end]);
    });

    if (!hasConnections) return;

    it('still runs, and rolls back, if the client left before it', async () => {
      const { send, logged, cue, drained } = request(`${route}/wait`, 'hook=wait');
      const connection = await send();
      await logged('hooked');
      connection.leave();
      await turn().then(() => cue());
      await logged('waiting');
      expect(await drained()).toEqual(['hooked', 'opened', 'waiting', 'handled', ABANDONED]);
    });

    it('gets the signal if the client leaves during it, and rolls back once it has finished', async () => {
      const { send, logged, drained } = request(`${route}/wait`);
      const connection = await send();
      await logged('waiting');
      connection.leave();
      expect(await drained()).toEqual(['opened', 'waiting', 'handled', ABANDONED]);
    });

    it('commits, with no signal, if the client leaves after the response', async () => {
      const { send, cue, drained } = request(`${route}/hold`);
      const connection = await send();
      await connection.received('done');
      await turn();
      connection.leave();
      await turn().then(() => cue());
      expect(await drained()).toEqual(['opened', 'handled', 'held', 'committed']);
    });

    it('rolls back when the client leaves endless server-sent events', async () => {
      const { send, log, drained } = request(`${route}/events/Infinity`);
      const connection = await send();
      await connection.received('data: x');
      expect(await turn().then(log)).toEqual(['opened', 'handled']);
      connection.leave();
      expect(await drained()).toEqual(['opened', 'handled', ABANDONED]);
    });

    it('ends each request of a connection that is kept alive', async () => {
      const [first, second] = [request(`${route}/status/200`), request(`${route}/throw/409`)];
      const connection = await first.send();
      await connection.received('done');
      expect(await first.drained()).toEqual(['opened', 'handled', 'committed']);
      connection.send(second.path);
      await second.logged('handled');
      expect(await second.drained()).toEqual(['opened', 'handled', 'rolled back: thrown 409']);
    });
  });

  it.each([
    ['replies', 'reply', 401, ['opened', 'hooked', 'committed']],
    ['throws', 'throw', 403, ['opened', 'hooked', 'rolled back: thrown 403']],
    ['refuses without using the scope', 'refuse', 401, []],
  ])('ends a request whose early hook %s', async (_what, hook, status, log) => {
    const { get, drained } = request('/handle/status/200', `hook=${hook}`);
    expect((await get()).status).toBe(status);
    expect(await drained()).toEqual(log);
  });
}

/** For an app whose stage `isLeased`. */
export function releasesLeases(start: Start) {
  const request = useClient(start)('disposal');

  describe.each(['/handle', '/plain'])('a %s route', (route) => {
    it.each([
      ['a commit', '/status/200', '', 200, ['opened', 'handled', 'committed', 'released']],
      ['a rollback', '/throw/409', '', 409, ['opened', 'handled', 'rolled back: thrown 409', 'released']],
      ['a stream', '/stream', '', 200, ['opened', 'handled', 'streamed', 'committed', 'released']],
      ['finding that it holds no container', '/status/200', 'pick=broken', 500, ['released']],
    ])('releases the lease after %s', async (_what, scene, query, status, log) => {
      const { get, drained } = request(route + scene, query);
      expect((await get()).status).toBe(status);
      expect(await drained()).toEqual(log);
    });

    it('answers with the error of a picker that rejects, and opens nothing', async () => {
      const { get, drained } = request(`${route}/status/200`, 'pick=reject');
      expect((await get()).status).toBe(404);
      expect(await drained()).toEqual([]);
    });

    it('releases a lease that arrives after the client has left', async () => {
      const { send, logged, cue, drained } = request(`${route}/wait`, 'pick=wait');
      const connection = await send();
      await logged('picking');
      connection.leave();
      const draining = drained();
      await turn().then(() => cue());
      expect(await draining).toEqual(['picking', 'opened', 'waiting', 'handled', ABANDONED, 'released']);
    });
  });

  it('releases a lease that no service used', async () => {
    const { get, drained } = request('/plain/unused');
    expect((await get()).status).toBe(200);
    expect(await drained()).toEqual(['released']);
  });
}
