import type { User } from './user.ts';

export type Log = (message: string) => void;

/** A logger that knows whose request it belongs to. */
export function createLog({ user, print }: { user: User; print: Log }): Log {
  return (message) => print(`  [${user.id}] ${message}`);
}
