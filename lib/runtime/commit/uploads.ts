// A stream that writes into a transaction, such as a COPY, must end before the commit: the database would otherwise
// queue the commit behind it, for ever.
import { needsFirst } from '../../plan/graph/node.ts';
import type { Node } from '../../plan/graph/state.ts';
import { explore } from '../../plan/graph/walk.ts';
import type { Owned, Scope } from '../base/state.ts';
import { builtInKindOf } from '../resources/disposers.ts';
import type { Stream } from '../resources/watch.ts';
import { usesIn } from '../scopes/order.ts';

const isUpload = ({ node, instance }: Owned): boolean =>
  node.recipe.dispose === undefined &&
  node.recipe.commit === undefined &&
  builtInKindOf(instance as object) === 'stream' &&
  !(instance as Stream)._readableState;

/** Takes from `scope` the last write-only stream that tenon would end by itself, and that uses `committer`. */
export function takeUpload(scope: Scope, committer: Node): Owned | undefined {
  const { owned = [] } = scope;
  const place = owned.findLastIndex(
    (each) => isUpload(each) && explore([each.node], usesIn(scope, needsFirst)).has(committer),
  );
  return place < 0 ? undefined : owned.splice(place, 1)[0];
}
