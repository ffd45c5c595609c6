import { shadowing } from '../container/placements.ts';
import { extend } from '../container/table.ts';
import { createChildPlan } from '../plan/inherit.ts';
import { inputsOf } from '../plan/plan.ts';
import { createRoot, type Root } from './root.ts';
import { assertOpen, type Scope } from './scope.ts';
import { chainOf } from './shape.ts';
import { unitOf } from './unit.ts';

export function createChildRoot(outer: Scope, definitions: unknown): Root {
  assertOpen(outer);
  const { root } = outer.shape;
  const open = chainOf(outer.shape).flatMap(({ name }) => name || []);
  const plan = createChildPlan(
    root.plan,
    extend(root.plan.table, definitions, root.edition, shadowing),
    open,
  );
  // The parent's inputs take their slots now, so that the child's own can come after them.
  for (const node of inputsOf(root.plan)) unitOf(root, node);
  return createRoot(plan, root.edition, outer, root.inputCount);
}
