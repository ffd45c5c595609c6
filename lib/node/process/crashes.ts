// Hears of the errors that would have ended the process, and of no others. Each runtime announces them in its own way.
import type { EventEmitter } from 'node:events';
import process from 'node:process';
import { on, type StopListening, together } from './triggers.ts';

type CrashListener = (why: string, error: unknown) => void;

const EXCEPTION = 'An exception was not caught.';
const REJECTION = 'A rejection was not handled.';

// Registered, so that two applications in one process do not take each other's listener for the program's.
const OURS = /* @__PURE__ */ Symbol.for('tenon.crash-listener');

export function onCrash(listener: CrashListener): StopListening {
  if ('Deno' in globalThis) return onDenoCrash(listener);
  // Node raises an unhandled rejection as an exception, if it is to end the process.
  const stopListening = unlessHandled('uncaughtException', (error, origin) =>
    listener(origin === 'unhandledRejection' ? REJECTION : EXCEPTION, error),
  );
  // So does Bun, but only if a flag chooses one of Node's modes.
  if (!('Bun' in globalThis) || /--unhandled-rejections[= ](?!bun)/.test(process.execArgv.join(' '))) {
    return stopListening;
  }
  return together(
    stopListening,
    unlessHandled('unhandledRejection', (error) => listener(REJECTION, error)),
  );
}

/** Listens for `event`, but leaves it to the program if that has a listener of its own. */
function unlessHandled(event: string, listener: (error: unknown, origin: unknown) => void): StopListening {
  const hear = (error: unknown, origin: unknown): void => {
    if ((process as EventEmitter).listeners(event).every((each) => OURS in each)) listener(error, origin);
  };
  return on(event, Object.assign(hear, { [OURS]: true }));
}

/**
 * On Deno a program may also go on by cancelling the global `error` event. A listener for `uncaughtException`
 * cancels that event too, so one of ours would hide whether the program did.
 */
function onDenoCrash(listener: CrashListener): StopListening {
  const target = globalThis as unknown as EventTarget;
  function hearError(event: Event): void {
    if (event.defaultPrevented && !(OURS in event)) return;
    // The program's listener may come after this one, so the event is cancelled now and judged afterwards.
    Event.prototype.preventDefault.call(event);
    const { preventDefault } = event;
    let isHandled = false;
    event.preventDefault = () => {
      isHandled = true;
      preventDefault.call(event);
    };
    Object.assign(event, { [OURS]: true });
    setTimeout(() => isHandled || listener(EXCEPTION, Reflect.get(event, 'error')));
  }
  function hearRejection(error: unknown): void {
    // Without this listener, Deno would have raised the rejection as an exception.
    const isHandled = (process as EventEmitter).emit('uncaughtException', error, 'unhandledRejection');
    if (!isHandled) listener(REJECTION, error);
  }
  target.addEventListener('error', hearError);
  return together(
    () => target.removeEventListener('error', hearError),
    unlessHandled('unhandledRejection', hearRejection),
  );
}
