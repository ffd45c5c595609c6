// `check`: lists the problems of a container, without building anything.
import { planOf } from '../api/handle.ts';
import type { Problem } from '../errors/error.ts';
import { optionsOrIndex } from '../options/check.ts';
import { BOOLEAN } from '../options/rules.ts';
import { allNodes } from '../plan/check/prepare.ts';
import { problemsAndWarningsIn } from '../plan/unsure/rules.ts';
import type { Container } from '../types/public/container.ts';

/**
 * Lists every problem with a container's wiring, and with the needs on its values and data. A sound container gives
 * an empty list. No constructor and no factory runs.
 * With `strict`, a service also gets an `UNSURE` problem if tenon cannot see all of its dependencies. The default is
 * the container's own `strict` option.
 */
export function check(container: Container, options?: { readonly strict?: boolean | undefined }): Problem[];
/** Lets `check` be the callback of `map` or `flatMap`. The index is ignored. */
export function check(container: Container, index: number): Problem[];
export function check(container: Container, options?: { readonly strict?: boolean } | number): Problem[] {
  const plan = planOf(container);
  const given = optionsOrIndex('check', options, { strict: BOOLEAN });
  return problemsAndWarningsIn(allNodes(plan), given?.strict ?? plan.table.options.strict);
}
