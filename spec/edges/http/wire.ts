import { once } from 'node:events';
import { connect as connectTo } from 'node:net';
import { expect, onTestFinished, vi } from 'vitest';

export const eventually = (assertion: () => unknown) =>
  vi.waitFor(assertion, { timeout: 20_000, interval: 5 });

/** A client on a bare socket, which can pipeline requests, stop reading, and leave at any moment. */
export async function connect(url: string) {
  const socket = connectTo(Number(new URL(url).port), '127.0.0.1');
  onTestFinished(() => void socket.destroy());
  await once(socket, 'connect');
  let text = '';
  socket.setEncoding('latin1').on('data', (chunk) => {
    text += chunk;
  });
  // A server that drops the connection is a result, not a fault of the test.
  socket.on('error', () => {});
  return {
    socket,
    send(line: string, headers: Record<string, string> = {}) {
      const fields = Object.entries({ host: '127.0.0.1', ...headers }).map(
        ([name, value]) => `${name}: ${value}`,
      );
      socket.write([`${line} HTTP/1.1`, ...fields, '', ''].join('\r\n'));
    },
    async received(part: string) {
      await eventually(() => expect(text).toContain(part));
      return text;
    },
    leave: () => void socket.destroy(),
  };
}
