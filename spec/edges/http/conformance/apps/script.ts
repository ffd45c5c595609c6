// What every act shares: a log for each request, which tests read over HTTP, and cues that tests give.
// It polls, because on workerd one request may not wake another.

/** What a route answers, in words that each framework's app turns into its own calls. */
export interface Reply {
  readonly status: number;
  readonly headers?: Record<string, string>;
  readonly body?: string | ReadableStream<Uint8Array>;
  /** A value for the framework to serialise. */
  readonly json?: unknown;
  readonly redirect?: string;
  /** Where there is a Node response: write to it directly, and do this to its head first. */
  readonly head?: 'open' | 'fixed' | 'flushed';
  /** What the handler goes on to do once it has responded. Where it cannot go on, this is held. */
  readonly after?: () => Promise<void>;
}

export const pause = (ms = 2) => new Promise((resolve) => setTimeout(resolve, ms));
export const parse = (path: string) => new URL(path, 'http://127.0.0.1');

export async function until(isSo: () => boolean) {
  while (!isSo()) await pause();
}

export function createScript() {
  const logs = new Map<string, string[]>();
  const cues = new Set<string>();
  const idOf = (url: URL) => String(url.searchParams.get('id'));
  const logOf = (url: URL) => logs.get(idOf(url)) ?? [];

  return {
    logOf,
    note: (url: URL, line: string) => void logs.set(idOf(url), [...logOf(url), line]),
    cue: (url: URL, name = '') => until(() => cues.has(idOf(url) + name)),
    /** Answers `/<act>/control/<log, cue or drain>`, outside any scope. */
    async control(path: string, scopes): Promise<string> {
      const url = parse(path);
      const [, , , what, name = ''] = url.pathname.split('/');
      if (what === 'cue') cues.add(idOf(url) + name);
      if (what === 'drain') {
        let isDrained = false;
        scopes.drain().then(() => {
          isDrained = true;
        });
        await until(() => isDrained);
      }
      return JSON.stringify(logOf(url));
    },
  };
}
