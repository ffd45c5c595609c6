// Finds the problems that say the same of different services, so that a report can say it once.
import type { Problem } from '../../errors/error.ts';
import { quote } from '../../errors/words.ts';
import type { Key } from '../../values/plain.ts';
import { groupBy } from '../../values/plain.ts';

export interface Repeated {
  readonly first: Problem;
  /** The other services that have it. */
  readonly others: readonly Key[];
}

export function withoutRepeats(problems: readonly Problem[]): Repeated[] {
  return Array.from(groupBy(problems, gistOf).values(), (alike) => ({
    first: alike[0] as Problem,
    others: [...new Set(alike.flatMap(({ path }) => path.slice(0, 1)))].slice(1),
  }));
}

/** What is left of a problem without the service that has it. */
function gistOf({ code, path: [service = '', ...rest], message }: Problem): string {
  // One definition mends every use of a forgotten name, however each service asks for it.
  const isForgotten = code === 'MISSING' && rest.length > 0;
  return JSON.stringify([code, rest.map(String), isForgotten || message.split(quote(service))]);
}
