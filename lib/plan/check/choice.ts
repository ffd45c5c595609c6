// Chooses among the items of a choice while planning.
import { NONE } from '../../values/plain.ts';
import { needsFirst } from '../graph/node.ts';
import type { Node } from '../graph/state.ts';
import { compute, isComputable, noteValueProblems } from './constants.ts';

/** If the selector is constant data, chooses now. A key that has no item is then found before anything is built. */
export function chooseAhead(choice: Node): void {
  if (!isComputable(choice)) return;
  const values = choice.deps.map((each) => each.constant?.value);
  noteValueProblems(choice, () => {
    const chosen = compute(choice, values);
    choice.branches.filter((_, i) => i !== chosen).forEach(forgive);
  });
}

/** Clears the value problems of an item that was not chosen, since its settings may be absent. Wiring problems stay. */
function forgive(part: Node): void {
  part.valueProblems = NONE;
  needsFirst(part)
    .filter((each) => part.entry.parts.includes(each.entry))
    .forEach(forgive);
}
