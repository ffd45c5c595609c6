// Sends requests to a loopback port over kept-alive connections, and checks every answer.
// Bare sockets, because Node's HTTP client is slower than the server under test.
import { connect } from 'node:net';

const CONNECTIONS = 16;
const ROUTES = 8;
const SILENCE_MS = 10_000;

/** Resolves once `count` requests have been answered. */
export async function load(port, count) {
  let sent = 0;

  const converse = (done, fail) => {
    const socket = connect({ port, host: '127.0.0.1', noDelay: true }).setEncoding('latin1');
    let expected;
    let received;
    function send() {
      if (sent >= count) {
        socket.destroy();
        return done();
      }
      const id = sent++;
      expected = `\r\n\r\n{"service":"Route${id % ROUTES}Service0","id":${id}}`;
      received = '';
      socket.write(`GET /route${id % ROUTES}/${id} HTTP/1.1\r\nHost: 127.0.0.1\r\n\r\n`);
    }
    socket.on('data', (text) => {
      received += text;
      if (received.endsWith(expected)) send();
      else if (/\r\n\r\n.*[}>]\s*$/s.test(received))
        socket.destroy(new Error(`A wrong answer:\n${received}`));
    });
    socket.setTimeout(SILENCE_MS, () => socket.destroy(new Error('The server stopped answering.')));
    socket.on('connect', send).on('error', fail);
    socket.on('end', () => fail(new Error('The server closed a connection.')));
  };

  await Promise.all(Array.from({ length: CONNECTIONS }, () => new Promise(converse)));
}
