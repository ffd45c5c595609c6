// Gives the tests of one host their requests, each with a log of its own.
import { afterAll, beforeAll, expect, onTestFailed } from 'vitest';
import { eventually } from '../wire.ts';
import type { Client } from './clients.ts';

export type Start = () => Client | Promise<Client>;
export type Requests = ReturnType<typeof useClient>;

export function useClient(start: Start) {
  let client: Client;
  let count = 0;
  beforeAll(async () => {
    client = await start();
  });
  afterAll(() => client?.close?.());

  return (act: string) =>
    (route: string, query = '') => {
      const id = ++count;
      const path = `/${act}${route}?id=${id}&${query}`;
      const control = async (what: string) =>
        JSON.parse((await client.get(`/${act}/control/${what}?id=${id}`)).body);
      // A request that still waits for its cue would make every later drain hang.
      onTestFailed(
        async () => void (await Promise.all(['', 'commit', 'work'].map((name) => control(`cue/${name}`)))),
      );
      return {
        path,
        get: () => client.get(path),
        begin: (method = 'GET') => client.begin(path, method),
        cue: (name = '') => control(`cue/${name}`),
        log: () => control('log'),
        drained: () => control('drain'),
        logged: (line: string) => eventually(async () => expect(await control('log')).toContain(line)),
        async send() {
          const connection = await client.connect();
          connection.send(path);
          return connection;
        },
      };
    };
}
