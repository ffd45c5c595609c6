// Moves a container from one phase of its life to the next.
import type { Phase, Runtime } from './state.ts';

export function enterPhase(runtime: Runtime, phase: Phase): void {
  if (runtime.phase === phase) return;
  runtime.phase = phase;
  for (const watcher of runtime.watchers ?? []) watcher();
}

/** Calls `watcher` now and at each new phase, until the function that it returns is called. */
export function watchPhases(runtime: Runtime, watcher: () => void): () => void {
  runtime.watchers ??= new Set();
  runtime.watchers.add(watcher);
  watcher();
  return () => runtime.watchers?.delete(watcher);
}

export const isEnding = ({ phase }: Runtime): boolean => phase === 'disposing' || phase === 'stopped';
