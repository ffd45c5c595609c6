// Checks that the scope of a handler's call can give every service that the handler needs.
import { type Problem, problem } from '../../errors/error.ts';
import { quote } from '../../errors/words.ts';
import { keysAlong, report, usedBy } from '../graph/node.ts';
import type { Node } from '../graph/state.ts';
import { explore, routeTo } from '../graph/walk.ts';

export const workOf = (handler: Node): Node => handler.lazies[0] as Node;

/** `name` is that of the scopes that `handler` opens. */
export function checkWork(handler: Node, name: string): void {
  const open = [name, ...handler.plan.openScopes];
  const isOutOfReach = ({ scope, recipe: { input } }: Node): boolean =>
    (input ? !input.optional : Boolean(scope)) && !open.includes(scope as string);
  // Stop at a singleton, which gets its own check, and at a service that is reported below.
  const reached = explore([workOf(handler)], (node) =>
    node.lifetime === 'singleton' || isOutOfReach(node) ? [] : usedBy(node),
  );
  for (const node of reached.keys()) {
    if (isOutOfReach(node)) report(handler, outOfReach(handler, name, routeTo(node, reached)));
  }
  // The work may read singletons from the live object. This makes `start` build the handler after them.
  handler.reachesLiveObject = workOf(handler).reachesLiveObject;
}

const scopeCalled = (name: string | undefined): string =>
  name ? `a ${quote(name)} scope` : 'an unnamed scope';

function outOfReach(handler: Node, name: string, route: readonly Node[]): Problem {
  const { key, scope, recipe } = route.at(-1) as Node;
  const where = `${recipe.input ? 'is an input of' : 'lives in'} ${scopeCalled(scope)}`;
  const what = `The handler ${quote(handler.key)} runs in ${scopeCalled(name)}, but needs ${quote(key)}, which ${where}.`;
  const fix = recipe.input
    ? `If the caller passes ${quote(key)}, give it and the handler the same scope. If not, do without it, or declare it optional.`
    : `Give the handler and ${quote(key)} the same scope, or take scope off ${quote(key)}.`;
  return problem('NO_SCOPE', keysAlong(route), what, fix);
}
