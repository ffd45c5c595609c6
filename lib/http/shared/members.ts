// The members that every adapter offers, given its way to find the lifetime of a request.

import { failure } from '../../errors/error.ts';
import { typeOf } from '../../errors/words.ts';
import type { Container } from '../../types/public/container.ts';
import { isThenable } from '../../values/plain.ts';
import type { Adapter } from './adapter.ts';
import type { RequestLifetime } from './lifetime.ts';
import type { Scopes } from './types.ts';

export function sharedMembers<Req>(
  adapter: Adapter<Req>,
  lifetimeOf: (request: Req) => RequestLifetime<Req>,
): Scopes<Container, Req> {
  return {
    of: (request) => lifetimeOf(request).lend(),
    hold(request, work) {
      // Checked before a lifetime begins, so that a wrong call leaves nothing open.
      if (!isThenable(work)) throw failure('DEFINITION', [], `hold needs a promise, not ${typeOf(work)}.`);
      return lifetimeOf(request).hold(work);
    },
    fail: (request, error) => lifetimeOf(request).failInTime(error),
    drain: adapter.open.drain,
  };
}

export const wrongRequest = (expected: string, given: unknown, fix?: string): Error =>
  failure('DEFINITION', [], `Expected ${expected}, not ${typeOf(given)}.`, fix);

export const noScope = (fix: string): Error => failure('NO_SCOPE', [], 'This request has no scope.', fix);
