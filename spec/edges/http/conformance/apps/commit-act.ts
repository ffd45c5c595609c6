// The act whose scopes have a transaction. The query says how its commit goes: `commit=hold` waits for the cue
// "commit", `commit=hang` never ends, and `result=refuse` fails.
import { asFunction, asInput, asTransaction, createContainer, resolve, resolveAsync } from 'tenon-di';
import { createScript, parse, pause, type Reply, until } from './script.ts';

const SUCCESS = { location: '/orders/1', 'set-cookie': 'order=1', etag: '"order-1"' };
const ROW = 'data: x\n\n';

export function commitAct(options: object) {
  const { note, cue, logOf, control } = createScript();

  async function transact({ connection: { url } }, use) {
    const tx = { url, rows: 0, isOpen: true };
    try {
      await use(tx);
    } catch (error) {
      note(url, 'rolled back');
      throw error;
    } finally {
      tx.isOpen = false;
    }
    note(url, 'committing');
    if (url.searchParams.get('commit') === 'hold') await cue(url, 'commit');
    if (url.searchParams.get('commit') === 'hang') await new Promise(() => {});
    if (url.searchParams.get('result') === 'refuse') throw new Error('refused');
    note(url, `stored ${tx.rows}`);
  }

  const app = createContainer({
    url: asInput<URL>(),
    signal: asInput<AbortSignal>(),
    connection: asFunction(({ url }) => ({ url }), {
      lifetime: 'scoped',
      dispose: ({ url }, { failed }) => note(url, failed ? 'closed as failed' : 'closed'),
    }),
    tx: asTransaction(transact),
  });
  const insert = (tx) => (tx.isOpen ? tx.rows++ : note(tx.url, 'used when closed'));

  /** Three chunks. Before each, `work` is given its number. */
  function chunks(work: (index: number) => unknown, wait: () => unknown = pause) {
    let sent = 0;
    let isCancelled = false;
    const pull = async (stream) => {
      await wait();
      if (isCancelled) return;
      if (sent === 3) return stream.close();
      await work(sent++);
      if (!isCancelled) stream.enqueue(new TextEncoder().encode(ROW));
    };
    const cancel = () => {
      isCancelled = true;
    };
    return new ReadableStream({ pull, cancel }, { highWaterMark: 0 });
  }

  function streamOf(how: string, tx, scopes, request) {
    const breakAt = (last: number) => (index: number) => {
      if (index === last) throw new Error('broken');
    };
    const noWait = () => {};
    if (how === 'writing') return chunks(() => insert(tx));
    if (how === 'late')
      return chunks(async (index) => index > 0 && insert(await resolveAsync(scopes.of(request), 'tx')));
    if (how === 'broken') return chunks(breakAt(2));
    if (how === 'broken-at-once') return chunks(breakAt(0), noWait);
    return chunks(noWait, how === 'ready' ? noWait : pause);
  }

  async function play({ tx, signal }, scopes, request, path: string): Promise<Reply> {
    const url = parse(path);
    const [, , , scene, detail = ''] = url.pathname.split('/');
    const created = { status: 201, headers: SUCCESS, body: 'done' };
    const sized = (length: number) => ({ ...SUCCESS, 'content-length': String(length) });
    if (tx) insert(tx);
    switch (scene) {
      case 'json':
        return { status: 201, headers: SUCCESS, json: { id: detail === 'bigint' ? 1n : 1 } };
      case 'large':
        return { ...created, body: 'x'.repeat(2 ** 21) };
      case 'redirect':
        return { status: 303, headers: SUCCESS, redirect: SUCCESS.location };
      case 'empty':
        return { status: Number(detail), headers: SUCCESS };
      case 'flushed':
        return { status: Number(detail), headers: detail === '204' ? SUCCESS : sized(0), head: 'flushed' };
      case 'fixed':
        return { status: 201, headers: sized(detail ? 0 : 4), body: detail ? '' : 'done', head: 'fixed' };
      case 'status':
        return { ...created, status: Number(detail) };
      case 'stream':
      case 'sized': {
        const headers = scene === 'sized' ? sized(3 * ROW.length) : SUCCESS;
        return { status: 200, headers, body: streamOf(detail, tx, scopes, request) };
      }
      case 'wait':
        note(url, 'waiting');
        await until(() => signal.aborted);
        return created;
      case 'hold':
        scopes.hold(
          request,
          cue(url, 'work').then(() => note(url, 'held')),
        );
        return created;
      case 'lost':
        scopes.hold(request, Promise.reject(new Error('lost')));
        await pause();
        return created;
      case 'then': {
        const after = async () => {
          await until(() => logOf(url).includes('committing'));
          await cue(url, 'work');
          if (detail === 'fail') scopes.fail(request, new Error('too late'));
          else throw new Error('too late');
        };
        return { ...created, head: 'open', after };
      }
      default:
        return created;
    }
  }

  return {
    play,
    control,
    hook: async () => undefined,
    servicesIn: async (scope) => ({ tx: await resolveAsync(scope, 'tx'), signal: resolve(scope, 'signal') }),
    settings: (pathOf: (request) => string) => [
      app,
      { url: (request) => parse(pathOf(request)), signal: (_request, { signal }) => signal },
      {
        ...options,
        onError: (error, request) => note(parse(pathOf(request)), `reported: ${error.code ?? error.message}`),
      },
    ],
  };
}
