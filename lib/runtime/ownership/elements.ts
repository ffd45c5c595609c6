// Whether a factory took its product out of a dependency, as in `pools[tenant]`, `replicas[0]` or `shards.get(id)`.
import type { Node } from '../../plan/graph/state.ts';
import { isObject, isPlain } from '../../values/plain.ts';
import type { Builder, Given } from '../base/state.ts';
import { builtInKindOf } from '../resources/disposers.ts';
import {
  type Contents,
  indexes,
  isCollection,
  MOST_UNINDEXED,
  readContents,
  sizeOfCollection,
} from './contents.ts';
import { givenTo } from './given.ts';

/** The history of a factory that has returned something disposable. */
interface Habit {
  /** Whether it has ever returned an element. */
  picks: boolean;
  /** How many members may still be read to renew an index. Each build earns a few, so a busy cache stays cheap. */
  credit: number;
}

const FIRST_CREDIT = 1_000_000;

const habits = /* @__PURE__ */ new WeakMap<Node, Habit>();
/**
 * The contents of each dependency before a build. The key is the build's array of arguments, or of late reads.
 */
const notes = /* @__PURE__ */ new WeakMap<object, Map<unknown, Contents>>();

/** Gives the contents of `holder`. For a large object, its index is used until its size changes. */
function recall(node: Node, holder: object, afresh = false): Contents {
  try {
    if (afresh) return readContents(holder);
    const [index, size, habit] = [indexes.get(holder), sizeOfCollection(holder), habits.get(node)];
    if (index && index.size === size) return index;
    if (index && habit) {
      if (habit.credit < 0) return { ...index, size: undefined };
      habit.credit -= size ?? 0;
    }
    return readContents(holder);
  } catch {
    // A mock of a Map, say, need not be readable.
    return { members: new Set() };
  }
}

/** A connection of the scope may keep the stream that a factory opens on it, as `pg` does with a COPY. */
const isConnection = ({ value, source }: Given): boolean =>
  source?.lifetime === 'scoped' && !source.recipe.input && isObject(value) && !isPlain(value);

/** Notes what a dependency holds before a factory can add to it. `build` is an array that `isElement` will be given. */
export function noteCollection(node: Node, build: object, given: Given): void {
  const { value } = given;
  if (!isCollection(value) && !isConnection(given)) return;
  const noted = notes.get(build) ?? new Map<unknown, Contents>();
  if (!noted.has(value))
    notes.set(build, noted.set(value, recall(node, value as object, !isCollection(value))));
}

export function noteArguments(node: Node, args: readonly unknown[]): void {
  for (const given of givenTo(node, args)) noteCollection(node, args, given);
}

/** If a factory's first product had nothing to dispose, notes stop. They begin again when a product has. */
export function stopNeedlessNotes(builder: Builder): void {
  builder.notesCollections &&= habits.has(builder.node);
}

/**
 * Whether `instance` was in a collection before the factory ran, or is a property of another object now.
 * A collection that was not noted is taken as it is now, which errs on the side of leaving `instance` open.
 */
export function isElement(
  instance: object,
  builder: Builder,
  given: readonly Given[],
  args: object,
  lateReads: object = args,
): boolean {
  const { node } = builder;
  const doubtful: object[] = [];
  let isFound = false;
  for (const each of given) {
    const { value } = each;
    if (!isObject(value) || ArrayBuffer.isView(value)) continue;
    const usesNotes = isCollection(value) || (isConnection(each) && builtInKindOf(instance) === 'stream');
    builder.notesCollections ||= usesNotes;
    const noted = usesNotes ? (notes.get(args)?.get(value) ?? notes.get(lateReads)?.get(value)) : undefined;
    const { size, members, isOld } = noted ?? recall(node, value);
    isFound ||= members.has(instance);
    if (isOld && (size === undefined || size === sizeOfCollection(value))) doubtful.push(value);
  }
  // An index misses a new property or a replaced element, since the size stays the same. So an unknown product
  // makes tenon read the holder again, unless this factory has made all of its products itself so far.
  const habit = habits.get(node);
  if (!habit || habit.picks)
    isFound ||= doubtful.some((holder) => readContents(holder).members.has(instance));
  if (habit) {
    habit.picks ||= isFound;
    habit.credit += MOST_UNINDEXED;
  } else habits.set(node, { picks: isFound, credit: FIRST_CREDIT });
  return isFound;
}
