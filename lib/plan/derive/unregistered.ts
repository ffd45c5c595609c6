// The node of a class, a function or a definition that no container holds, for `build`.
import { flatten, toEntry } from '../../container/entry.ts';
import { type Lowered, Lowerer } from '../../definitions/kinds/lower.ts';
import { failure } from '../../errors/error.ts';
import { quote, typeOf } from '../../errors/words.ts';
import { IMPORT_CYCLE } from '../../options/check.ts';
import { isOneOf } from '../../options/table.ts';
import { isMeantForNew } from '../../values/classes.ts';
import { type Fields, isPlain } from '../../values/plain.ts';
import { createPlan, nodeOf } from '../graph/plan.ts';
import type { Node, Plan } from '../graph/state.ts';

export function unregisteredNode(plan: Plan, target: object): Node {
  const record = recordFor(target);
  const key = (record.class as Fields)?.name || (record.function as Fields)?.name || '(anonymous)';
  const [lowered, more] = new Lowerer(String(key), plan.table.options).lower(record, []) as [
    Lowered,
    Lowered?,
  ];
  if (more || isOneOf(record.factory, ['input', 'external', 'container', 'set'])) {
    const what = `build cannot make a definition of the kind ${quote(record.factory as string)}.`;
    throw failure('DEFINITION', [], what, 'Give it a key in a container.');
  }
  if (lowered.recipe.commit !== undefined || lowered.recipe.drive) {
    const what = `build cannot make ${quote(lowered.key)}, which must be ended by the scope or container that owns it.`;
    throw failure('DEFINITION', [], what, 'Give it a key in a container.');
  }
  const entry = toEntry(lowered.key, { ...lowered.recipe, lifetime: 'transient', scope: undefined });
  // In a plan of its own, so that the container does not keep it.
  const own = new Set(flatten([entry]));
  return nodeOf(
    createPlan(plan.table, (each) => (own.has(each) ? undefined : nodeOf(plan, each))),
    entry,
  );
}

function recordFor(target: object): Fields {
  if (isPlain(target)) return target;
  if (typeof target !== 'function') {
    const what = `build takes a class, a function or a definition, not ${typeOf(target)}.`;
    throw failure('DEFINITION', [], what, target === undefined ? IMPORT_CYCLE : undefined);
  }
  return isMeantForNew(target)
    ? { factory: 'class', class: target }
    : { factory: 'function', function: target };
}
