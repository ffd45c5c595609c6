// Makes the argument for a parameter such as `deps`, from the reads such as `deps.db` in the function's body.
import { absence, nearest } from '../../container/absence.ts';
import type { Problem } from '../../errors/error.ts';
import { quote } from '../../errors/words.ts';
import { usesOf } from '../../reader/body/inherited-uses.ts';
import { isCertain, isRead, type NameRead } from '../../reader/body/own-uses.ts';
import { mergeNames, type WantedName } from '../../reader/signature/parameters.ts';
import { readSignature } from '../../reader/signature/signature.ts';
import type { Key } from '../../values/plain.ts';
import { declaredLifetime, isRequest, report } from '../graph/node.ts';
import type { Argument, Node } from '../graph/state.ts';
import { isNeverRead, isProbe } from './probes.ts';
import { ABSENT, findFor, UNRESOLVED, wireName } from './reference.ts';

export const MINIFIED =
  'Minifiers rename parameters: destructuring, as in ({ db }), survives them, and so do args.';

/** Gives a plain object if every use of the parameter is known, and otherwise the live object. */
export function servicesObject(
  node: Node,
  target: object,
  position: number,
  declared: readonly Key[],
): Argument {
  const uses = usesOf(target, position);
  const reads = uses.filter(isRead).filter(({ name }) => !declared.includes(name));
  const ahead = mergeNames(reads.filter((read) => isAhead(node, read)).map(asWanted));
  const objectOf = (explicit: readonly Key[], wanted: readonly WantedName[]): Argument => ({
    kind: 'object',
    keys: [...explicit, ...wanted.map(({ name }) => name)],
    items: [...explicit.map((name) => wireName(node, name)), ...wanted.map((each) => readAhead(node, each))],
  });

  // One value serves every read of its name, unless each read may make a new instance.
  const unread = new Set(ahead.map(({ name }) => name));
  const names = new Set(unread);
  const isServed = ({ name }: NameRead): boolean =>
    unread.delete(name) || (names.has(name) && isSameOnEachRead(node, name));
  if (uses.length > 0 && uses.every(isRead) && reads.every(isServed)) return objectOf(declared, ahead);

  node.live = true;
  // A `...rest` copies only own properties, so the names read from it must be own properties of the live object.
  const copied = new Set(uses.filter(isRead).flatMap((read) => (read.copied ? read.name : [])));
  const [own, others] = [true, false].map((is) => ahead.filter(({ name }) => copied.has(name) === is));
  return {
    kind: 'live',
    items: [objectOf(declared, own as WantedName[]), objectOf([], others as WantedName[])],
  };
}

/**
 * Whether the service is built before the call. A route handler may validate its request before it reads a service, so
 * for such a callback only the reads that come first count.
 */
const isAhead = (node: Node, read: NameRead): boolean =>
  (isRequest(node) ? read.timing === 'first' : isCertain(read)) && isLookedUp(node, read.name);

/** Whether the live object would treat `name` as the name of a service. */
export const isLookedUp = (node: Node, name: string): boolean =>
  !isNeverRead(name) && (!(isProbe(name) || name in {}) || findFor(node, name) !== undefined);

/**
 * A read from a `...rest` copy is optional. A copy gives `undefined` for a missing name, and a parent may rely on that.
 */
const asWanted = ({ name, optional, copied, form }: NameRead & { copied?: boolean }): WantedName => ({
  name,
  optional: optional || (copied === true && form !== 'key'),
});

function isSameOnEachRead(node: Node, name: string): boolean {
  const found = findFor(node, name);
  return !found || (found.path.length === 0 && declaredLifetime(found.entry.recipe) !== 'transient');
}

function readAhead(node: Node, { name, optional }: WantedName): Argument {
  if (!optional && !findFor(node, name)) {
    report(node, missingRead(node, name));
    return UNRESOLVED;
  }
  const argument = wireName(node, name, optional);
  if (argument !== ABSENT) node.reads = (node.reads ?? new Set<Node>()).add(node.deps.at(-1) as Node);
  return argument;
}

export const missingRead = (node: Node, name: Key): Problem =>
  absence(
    node.plan.table,
    node.entry.home,
    name,
    `${quote(node.key)} reads ${quote(name)}, which`,
    hintForMissingRead(node),
  );

/**
 * If `db.query` finds no service `query`, the parameter `db` was probably meant to name a service. The hint says so.
 */
function hintForMissingRead({ recipe, plan, entry }: Node): string {
  const [only, more] = readSignature(recipe.target) ?? [];
  if (only?.kind !== 'name' || more || recipe.args) return MINIFIED;
  const meant = nearest(plan.table, entry.home, only.name) ?? 'If it takes no services, give it args: [].';
  return `No service is named ${quote(only.name)}, so that parameter got the live object. ${meant}\n  ${MINIFIED}`;
}
