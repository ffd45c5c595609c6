import type { Lifecycle } from 'tenon-di';

export interface Check {
  readonly name: string;
  passes(): Promise<boolean>;
}

export type Health = () => Promise<Record<string, boolean>>;

/** Runs every check that is tagged `health`, in whichever module. */
export function createHealth(checks: readonly Check[]): Health {
  const run = async (check: Check) => [check.name, await check.passes().catch(() => false)];
  return async () => Object.fromEntries(await Promise.all(checks.map(run)));
}

/** Fails from the moment of a signal, so that a load balancer stops sending requests during `DELAY_MS`. */
export function checkLifecycle({ lifecycle }: { lifecycle: Lifecycle }): Check {
  return { name: 'ready', passes: async () => lifecycle.state === 'ready' };
}
