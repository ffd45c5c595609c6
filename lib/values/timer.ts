// A timer of any length.
import { LONGEST_DELAY } from './limits.ts';

/** Calls `action` after `ms`, unless the function that it returns is called first. */
export function after(ms: number, action: () => void, keepsProcessAlive = false): () => void {
  let timer: ReturnType<typeof setTimeout> | undefined;
  function wait(left: number): void {
    timer =
      left > LONGEST_DELAY ? setTimeout(wait, LONGEST_DELAY, left - LONGEST_DELAY) : setTimeout(action, left);
    if (keepsProcessAlive) return;
    // A timer is a number in browsers, which need nothing, and in older versions of Deno.
    if (typeof timer === 'object') (timer as { unref?(): void }).unref?.();
    else (globalThis as { Deno?: { unrefTimer(id: unknown): void } }).Deno?.unrefTimer(timer);
  }
  if (ms < Infinity) wait(ms);
  return () => clearTimeout(timer);
}
