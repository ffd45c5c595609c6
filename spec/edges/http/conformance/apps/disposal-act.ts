// The act whose scopes have nothing to commit: a disposer notes the outcome.
import { asFunction, asInput, createContainer, createScope, resolve, resolveAsync } from 'tenon-di';
import { createScript, parse, pause, type Reply, until } from './script.ts';

const withStatus = (status: number) => Object.assign(new Error(`thrown ${status}`), { status });

/** With `isLeased`, an async picker leases the container. */
export function disposalAct(isLeased: boolean) {
  const { note, cue, control } = createScript();

  const app = createContainer({
    url: asInput<URL>(),
    signal: asInput<AbortSignal>(),
    tx: asFunction(async ({ url }) => note(url, 'opened') ?? { url, isOpen: true }, {
      lifetime: 'scoped',
      async dispose(tx, { failed, error }) {
        tx.isOpen = false;
        await pause();
        note(tx.url, failed ? `rolled back${error ? `: ${error.message}` : ''}` : 'committed');
      },
    }),
  });
  const use = (tx, line?: string) =>
    tx.isOpen ? line && note(tx.url, line) : note(tx.url, 'used when closed');

  async function lease(url: URL) {
    const how = url.searchParams.get('pick');
    if (how === 'wait') await (note(url, 'picking') ?? cue(url));
    if (how === 'reject') throw withStatus(404);
    const scope = how === 'broken' ? undefined : createScope(app, {}, { name: 'tenant' });
    return { scope, release: () => pause().then(() => note(url, 'released')) };
  }

  function chunks(tx, signal: AbortSignal, count: number) {
    let sent = 0;
    let isCancelled = false;
    const pull = async (stream) => {
      await pause();
      if (signal.aborted || isCancelled) return;
      use(tx, sent === count ? 'streamed' : undefined);
      if (sent++ === count) stream.close();
      else stream.enqueue(new TextEncoder().encode('data: x\n\n'));
    };
    const cancel = () => {
      isCancelled = true;
    };
    return new ReadableStream({ pull, cancel }, { highWaterMark: 0 });
  }

  /** The route. `request` is whatever the adapter's members take. */
  async function play({ tx, signal }, scopes, request): Promise<Reply> {
    if (!tx) return { status: 200, body: 'done' };
    const [, , , scene, detail] = tx.url.pathname.split('/');
    const events = { 'content-type': 'text/event-stream' };
    if (scene === 'wait') {
      note(tx.url, 'waiting');
      await until(() => signal.aborted);
      await pause(20);
    }
    await pause();
    use(tx, 'handled');
    if (scene === 'throw') throw withStatus(Number(detail));
    if (scene === 'fail') scopes.fail(request, new Error('caught'));
    if (scene === 'hold') {
      const work = cue(tx.url).then(() => use(tx, signal.aborted ? 'held, with a signal' : 'held'));
      scopes.hold(request, detail ? work.then(() => Promise.reject(new Error(detail))) : work);
    }
    if (scene === 'stream') return { status: 200, body: chunks(tx, signal, 3) };
    if (scene === 'sized')
      return { status: 200, headers: { 'content-length': '27' }, body: chunks(tx, signal, 3) };
    if (scene === 'events') return { status: 200, headers: events, body: chunks(tx, signal, Number(detail)) };
    return { status: scene === 'status' ? Number(detail) : 200, body: 'done' };
  }

  async function servicesIn(scope) {
    if (resolve(scope, 'url').pathname.endsWith('/unused')) return {};
    return { tx: await resolveAsync(scope, 'tx'), signal: resolve(scope, 'signal') };
  }

  return {
    play,
    control,
    servicesIn,
    /** The arguments of an adapter whose requests have their path where `pathOf` says. */
    settings: (pathOf: (request) => string) => [
      isLeased ? async (request) => lease(parse(pathOf(request))) : app,
      { url: (request) => parse(pathOf(request)), signal: (_request, { signal }) => signal },
      {
        graceMs: 600_000,
        failed: (status: number) => status >= 500 || status === 422,
        onError: (error: Error, request) => note(parse(pathOf(request)), `reported: ${error.message}`),
      },
    ],
    /** The plain hook before every route. It gives a reply if the request is to stop here. */
    async hook(path: string, scopeOf: () => unknown): Promise<Reply | undefined> {
      const url = parse(path);
      const how = url.searchParams.get('hook');
      if (how === 'wait') await (note(url, 'hooked') ?? cue(url));
      if (how === 'reply' || how === 'throw') use((await servicesIn(scopeOf())).tx, 'hooked');
      if (how === 'throw') throw withStatus(403);
      return how === 'reply' || how === 'refuse' ? { status: 401, body: 'refused' } : undefined;
    },
  };
}
