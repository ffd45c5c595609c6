// Checks the needs and schemas that a definition holds, when a container takes it.
import { failure } from '../../errors/error.ts';
import { quote } from '../../errors/words.ts';
import { toContract } from '../../needs/contract.ts';
import type { Needs } from '../../needs/types.ts';
import { keepIdentity, listIssues, toChecker } from '../../schemas/checker.ts';
import { entriesOf, type Key } from '../../values/plain.ts';
import type { Filter } from '../records/recipe.ts';
import type { Extensions } from './kind.ts';

export function checkNeeds(key: Key, needs: Needs, { proxies }: Extensions): void {
  for (const [name, need] of entriesOf(needs)) toContract(key, name, need, proxies);
}

/** Makes the filter of an input from its schema. */
export function toFilter(key: Key, schema: unknown): Filter {
  const check = toChecker(key, schema);
  return (given) => {
    const result = check(given);
    if (result.issues.length === 0) return keepIdentity(given, result);
    // The schema has no default for an absent input. Whether the input may be absent is checked elsewhere.
    if (given === undefined) return given;
    throw failure(
      'INPUT',
      [key],
      `The input ${quote(key)} does not fit its schema:${listIssues(result.issues)}`,
    );
  };
}
