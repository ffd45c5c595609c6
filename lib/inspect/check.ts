// Lists what is wrong with a container, without building anything.
import { planOf } from '../api/handle.ts';
import type { Problem } from '../errors/error.ts';
import { optionsOrIndex } from '../options/check.ts';
import { BOOLEAN } from '../options/rules.ts';
import { allNodes } from '../plan/check/prepare.ts';
import { problemsAndWarningsIn } from '../plan/unsure/rules.ts';
import type { Container } from '../types/public/container.ts';

/**
 * Every problem with a container's wiring, and with the needs on its values and data; none if it is sound.
 * With `strict`, which by default is the container's own option, a service whose dependencies cannot all be seen is
 * `UNSURE`. It runs no constructor and no factory.
 */
export function check(container: Container, options?: { readonly strict?: boolean | undefined }): Problem[];
/** As a callback of `map` or `flatMap`. */
export function check(container: Container, index: number): Problem[];
export function check(container: Container, options?: { readonly strict?: boolean } | number): Problem[] {
  const plan = planOf(container);
  const given = optionsOrIndex('check', options, { strict: BOOLEAN });
  return problemsAndWarningsIn(allNodes(plan), given?.strict ?? plan.table.options.strict);
}
