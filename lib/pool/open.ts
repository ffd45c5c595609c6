// Opens one scope of a pool, from inputs that may come late or be wrong.

import { toHandle } from '../api/handle.ts';
import { suppressing } from '../errors/disposal.ts';
import { problem, TenonError } from '../errors/error.ts';
import { because, quote } from '../errors/words.ts';
import type { Scope } from '../runtime/base/state.ts';
import { close } from '../runtime/disposal/close.ts';
import { openScope } from '../runtime/scopes/inputs.ts';
import { kindBelow } from '../runtime/scopes/kinds.ts';
import { newScope } from '../runtime/scopes/scope.ts';
import type { Container } from '../types/public/container.ts';
import type { Fields } from '../values/plain.ts';

export async function openPooled(parent: Scope, name: string, getInputs: () => unknown): Promise<Container> {
  let inputs: Fields;
  try {
    inputs = (await getInputs()) as Fields;
  } catch (cause) {
    const what = `Getting the inputs of a ${quote(name)} scope failed${because(cause)}`;
    throw new TenonError(problem('INPUT', [], what), { cause });
  }
  try {
    return toHandle(openScope(parent, inputs, name));
  } catch (error) {
    throw await close(ownerOfRefused(parent, name, inputs), { failed: true, error }).then(
      () => error,
      (suppressed) => suppressing(error, suppressed),
    );
  }
}

/**
 * A scope that only owns the refused inputs, so that closing it disposes them. A caller of `createScope` can dispose
 * refused inputs itself, but a user of a pool never sees them.
 */
function ownerOfRefused(parent: Scope, name: string, inputs: Fields | undefined): Scope {
  const scope = newScope(kindBelow(parent.kind, name, false), parent);
  scope.owned = [];
  for (const { node } of scope.kind.inputs) {
    const instance = node.recipe.dispose ? inputs?.[node.key] : undefined;
    if (instance !== undefined && !scope.owned.some((each) => each.instance === instance))
      scope.owned.push({ node, instance });
  }
  return scope;
}
