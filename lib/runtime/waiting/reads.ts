// Tracks the chain of late reads that is under way, to find cycles among transients and chains that are too
// long.
import { failure } from '../../errors/error.ts';
import { quote } from '../../errors/words.ts';
import type { Node } from '../../plan/graph/state.ts';
import { MAX_CHAIN } from '../../values/limits.ts';
import { cycle } from '../base/errors.ts';
import type { LateRead } from '../base/state.ts';

/** A read inside a read takes as much of the call stack as this many further links of a chain. */
const READ_DEPTH = 3;

let current: LateRead | undefined;

export const currentRead = (): LateRead | undefined => current;

export function during<T>(read: LateRead, run: () => T): T {
  const outer = current;
  current = read;
  try {
    return run();
  } finally {
    current = outer;
  }
}

export function beginRead(from: Node, to: Node, outer: LateRead | undefined): LateRead {
  const depth = outer ? outer.depth + to.height + READ_DEPTH : 0;
  if (depth > MAX_CHAIN) {
    const what = `${quote(to.key)} ends too long a chain of services that read each other while they are built.`;
    throw failure('LIMIT', [to.key], what, 'Destructure the dependencies, or list them in args.');
  }
  // A slot shows that its service is being built. A transient has none, so look for the same read further up.
  for (let at = to.lifetime === 'transient' ? outer : undefined; at; at = at.outer) {
    if (at.from === from && at.to === to) throw cycle(to);
  }
  return { from, to, outer, depth };
}
