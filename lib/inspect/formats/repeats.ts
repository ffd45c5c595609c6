// Groups the problems that differ only in their service, so that a report prints each group once.
import type { Problem } from '../../errors/error.ts';
import { quote } from '../../errors/words.ts';
import type { Key } from '../../values/plain.ts';
import { groupBy } from '../../values/plain.ts';

export interface Repeated {
  readonly first: Problem;
  /** The other services that have the same problem. */
  readonly others: readonly Key[];
}

export function withoutRepeats(problems: readonly Problem[]): Repeated[] {
  return Array.from(groupBy(problems, gistOf).values(), (alike) => ({
    first: alike[0] as Problem,
    others: [...new Set(alike.flatMap(({ path }) => path.slice(0, 1)))].slice(1),
  }));
}

/**
 * A key that is equal for two problems if they would print the same text, apart from the name of the service. The
 * messages are only compared with each other, so nothing here depends on their wording.
 */
function gistOf({ code, path: [service = '', ...rest], message }: Problem): string {
  // If many services need the same missing name, one new definition fixes them all, whatever their messages say.
  const isForgotten = code === 'MISSING' && rest.length > 0;
  return JSON.stringify([code, rest.map(String), isForgotten || message.split(quote(service))]);
}
