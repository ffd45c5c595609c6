// The events of a process that stop its application: signals, and a cluster worker's disconnect.
import type { EventEmitter } from 'node:events';
import process from 'node:process';
import { setTimeout as sleep } from 'node:timers/promises';

/** Each function here listens until the function that it returns is called. */
export type StopListening = () => void;

const ECHO_MS = 500;
/** How long a stop waits for an echo. It is shorter than `ECHO_MS`, because it delays every stop by a signal. */
const ECHO_WAIT_MS = 100;
const DISCONNECT_POLL_MS = 100;

export function on(event: string, listener: (...args: never[]) => void): StopListening {
  // First, so that it still finds the program's own `once` listeners.
  (process as EventEmitter).prependListener(event, listener as () => void);
  return () => void (process as EventEmitter).off(event, listener as () => void);
}

export const together =
  (...all: StopListening[]): StopListening =>
  () => {
    for (const stop of all) stop();
  };

/**
 * Listens for signals, and keeps the process alive, which a signal's listener alone does not.
 * A signal to a process group reaches npm or tsx too, and they pass it on, so it arrives twice. The echo is ignored.
 * The listeners stay until it has had time to arrive, since it would kill a process that no longer listens.
 */
export function onSignals(names: readonly string[], listener: (name: string) => void): () => Promise<void> {
  const keepAlive = setInterval(() => {}, 2 ** 30);
  let echoPassed: Promise<void> | undefined;
  const each = names.map((name) => {
    let last = -Infinity;
    const hear = (): void => {
      if (performance.now() - last < ECHO_MS) return;
      last = performance.now();
      echoPassed ??= sleep(ECHO_WAIT_MS);
      listener(name);
    };
    process.on(name, hear);
    return () => void process.off(name, hear);
  });
  return async () => {
    await echoPassed;
    clearInterval(keepAlive);
    for (const stop of each) stop();
  };
}

/** In a cluster worker. When it stops listening, it closes the channel to the primary, which would keep the process alive. */
export function onDisconnect(listener: () => void): StopListening {
  let stopListening: StopListening | undefined;
  let isOver = false;
  // Only a process with a channel to its parent can be a worker, and the module is slow to load.
  if (process.send) {
    import('node:cluster').then(({ default: { worker } }) => {
      if (!worker || isOver) return;
      // `disconnect` comes only once every connection has closed, which an event stream never does by itself.
      // This flag is the one sign that it has been asked for, by the primary or by the worker.
      const watch = setInterval(() => worker.exitedAfterDisconnect && listener(), DISCONNECT_POLL_MS);
      stopListening = together(
        () => clearInterval(watch),
        on('disconnect', () => {
          // Or Node exits at once, if the primary has died.
          worker.exitedAfterDisconnect = true;
          listener();
        }),
        () => void (process.connected && worker.disconnect()),
      );
    });
  }
  return () => {
    isOver = true;
    stopListening?.();
  };
}
