// Warns of a product that may close its dependency, as Kysely ends the pool that it was given.
import type { Recipe } from '../../definitions/records/recipe.ts';
import { quote, quoteAll } from '../../errors/words.ts';
import type { Node } from '../../plan/graph/state.ts';
import type { Given, Scope } from '../base/state.ts';
import { ASYNC_DISPOSE, builtInKindOf, DISPOSE } from '../resources/disposers.ts';
import { givenTo } from './given.ts';

const seen = /* @__PURE__ */ new WeakSet<Recipe>();

/** Looks only at the first product of a factory that has no `dispose` option. */
export function warnOfWrapper(
  instance: object,
  node: Node,
  scope: Scope,
  args: readonly unknown[],
  read?: readonly Given[],
): void {
  const { recipe } = node;
  if (recipe.dispose !== undefined || recipe.call !== 'await' || seen.has(recipe)) return;
  seen.add(recipe);
  // No warning for a disposer that the factory's author put on the instance, nor for a stream, whose disposer
  // tenon knows.
  if (Object.hasOwn(instance, ASYNC_DISPOSE) || Object.hasOwn(instance, DISPOSE) || builtInKindOf(instance))
    return;
  const shared = givenTo(node, args, read).flatMap((each) => disposedAs(each, scope) ?? []);
  if (shared.length === 0) return;
  const [name, others] = [quote(node.key), quoteAll([...new Set(shared)])];
  console.warn(
    `tenon: Disposing ${name} may also close ${others}, which it was given and tenon disposes too.\n` +
      `  If it does, add dispose: false to ${name}. If it does not, add dispose: true.`,
  );
}

/** The service under whose name tenon disposes `value`, if it does. */
function disposedAs({ value, source }: Given, from: Scope): Node | undefined {
  for (let scope: Scope | undefined = from; scope; scope = scope.parent) {
    const owned = scope.owned?.find(({ instance }) => instance === value);
    if (owned) return owned.node;
  }
  // A value that asks to be disposed is in no scope's list until the end.
  let origin = source;
  while (origin?.recipe.tag === 'alias') origin = origin.deps[0];
  return origin?.recipe.dispose && origin.constant && origin.constant.value === value ? origin : undefined;
}
