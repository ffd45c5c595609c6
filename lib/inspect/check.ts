import { scopeOf } from '../api/handle.ts';
import type { Container } from '../container/types/container.ts';
import type { Problem } from '../errors/error.ts';
import { allNodes, problemsIn } from '../plan/prepare.ts';

/**
 * Every problem with a container's wiring, and with the needs on its values and data; none if it is sound.
 * It runs no constructor and no factory.
 */
export function check(container: Container): Problem[] {
  return problemsIn(allNodes(scopeOf(container).shape.root.plan));
}
