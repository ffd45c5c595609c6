// A timer of any length.
import { LONGEST_DELAY } from './limits.ts';

/** Calls `action` after `ms`. Returns a function that cancels the timer. */
export function after(ms: number, action: () => void, keepsProcessAlive = false): () => void {
  let timer: ReturnType<typeof setTimeout> | undefined;
  function wait(left: number): void {
    timer =
      left > LONGEST_DELAY ? setTimeout(wait, LONGEST_DELAY, left - LONGEST_DELAY) : setTimeout(action, left);
    if (keepsProcessAlive) return;
    // A timer is a number in browsers, which have no `unref`, and in older versions of Deno, which have `unrefTimer`.
    if (typeof timer === 'object') (timer as { unref?(): void }).unref?.();
    else (globalThis as { Deno?: { unrefTimer(id: unknown): void } }).Deno?.unrefTimer(timer);
  }
  if (ms < Infinity) wait(ms);
  return () => clearTimeout(timer);
}
