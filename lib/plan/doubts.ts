// Compares what a class or a function is given with what its source does, to find where they may differ.
import { nearest } from '../container/absence.ts';
import { quote } from '../errors/words.ts';
import { lineOf } from '../reader/parents.ts';
import { declarerOf, type Named, ownSignature, readSignature, sourceOf } from '../reader/signature.ts';
import { ownUses, parentOf } from '../reader/usage.ts';
import { isLost, isRead, type Use } from '../reader/uses.ts';
import { isClass } from '../values/classes.ts';
import { listedParameters } from './convention.ts';
import { allUses, type Doubt, doubtOfLateReads } from './late-reads.ts';
import type { Argument, Node } from './state.ts';
import { ABSENT, declaredNames, findFor } from './wire.ts';

export function doubtOfArguments(node: Node): Doubt | undefined {
  const { args, target } = node.recipe;
  if (args) {
    const position = args.findIndex(({ kind }) => kind === 'services');
    return position < 0 ? undefined : doubtOfArgument(node, position);
  }
  const parameters = listedParameters(target);
  // That is a problem already.
  if (!parameters && declarerOf(target).length > 1) return undefined;
  const [doubt] = node.args.flatMap((_, i) => [doubtOfArgument(node, i)].filter(Boolean));
  return doubt ?? doubtOfLoneName(node, parameters?.[0] as Named) ?? doubtOfUnpassed(node);
}

function doubtOfArgument(node: Node, position: number): Doubt | undefined {
  const { target } = node.recipe;
  const argument = node.args[position] as Argument;
  const parameter = listedParameters(target)?.[position];
  if (argument === ABSENT) return node.recipe.args ? undefined : doubtOfDefault(node, position);
  if (argument.kind === 'object' && parameter?.kind === 'object') {
    const isHandedOn = parameter.rest || sourceOf(declarerOf(target)).includes('arguments');
    return isHandedOn ? doubtOfCopy(node, argument, allUses(node, position)) : undefined;
  }
  const isServices =
    argument.kind === 'live' ||
    (argument.kind === 'object' && !declaredNames(node).includes((parameter as Named)?.name));
  if (!isServices) return undefined;

  const uses = allUses(node, position);
  const copies = uses.filter(({ copied }) => copied);
  if (argument.kind === 'object') return doubtOfCopy(node, argument, copies);
  const doubt: Doubt | undefined = uses.some((use) => isLost(use) && !use.copied)
    ? ['gets the live object, and what it reads from it cannot be seen']
    : uses.some(isRead)
      ? (doubtOfCopy(node, argument.items[0], copies) ?? doubtOfLateReads(node))
      : ['gets the live object, but nothing reads from it'];
  // Often the parameter was meant to name a service, or did until a bundler renamed it.
  const meant =
    doubt && parameter?.kind === 'name' && nearest(node.plan.table, node.entry.home, parameter.name);
  return meant ? [`${doubt[0]}. No service is named ${quote(parameter.name)}`, doubt[1] ?? meant] : doubt;
}

/** A plain object, or a `...rest` of any object, silently gives `undefined` for a name that it was not given. */
function doubtOfCopy(node: Node, object: Argument, uses: readonly Use[]): Doubt | undefined {
  const { keys, items } = object as Argument & { kind: 'object' };
  const given = new Set(keys.filter((_, i) => items[i] !== ABSENT));
  // Whoever lists `dependencies` has said what the rest is to hold.
  const isListed = declaredNames(node).length > 0;
  const unfilled = uses
    .filter(isRead)
    .find(
      ({ name, optional }) =>
        !given.has(name) && (findFor(node, name) || !(optional || isListed || name in {})),
    );
  if (unfilled) return [`may read ${quote(unfilled.name)} from an object that does not hold it`, ADD];
  return !isListed && uses.some(isLost)
    ? ['hands on an object that holds only the keys that it names', ADD]
    : undefined;
}

const ADD = 'Destructure what it needs, or add that to dependencies.';

/** A parameter that names no service gets nothing, so that its default applies. */
function doubtOfDefault(node: Node, position: number): Doubt | undefined {
  const parameter = listedParameters(node.recipe.target)?.[position] as Named | undefined;
  const inherited =
    !parameter && lineOf(node.recipe.target).flatMap((each) => readSignature(each)?.[position] ?? [])[0];
  const { name, optional } = parameter ?? (inherited as Named);
  if (!optional) return [`passes nothing for the parameter ${quote(name)} of its parent`];
  const hidden = serviceBehind(node, name, allUses(node, position));
  return hidden ? [`gets the default of ${quote(name)}, and not the service ${quote(hidden)}`] : undefined;
}

/** A service that a parameter seems to stand for: by its name before a bundler numbered it, its field or a read. */
const serviceBehind = (node: Node, parameter: string, uses: readonly Use[]): string | undefined =>
  [
    parameter,
    parameter.replace(/[$_]?\d+$/, ''),
    ...uses.flatMap((use) => (isRead(use) ? use.name : use.kind === 'kept' ? use.field : [])),
  ].find((name) => name !== node.key && findFor(node, name));

/** The parent may be a library's, whose `config` is not the application's. */
function doubtOfLoneName(node: Node, { name }: Partial<Named> = {}): Doubt | undefined {
  const own = ownSignature(node.recipe.target);
  const isInherited = own === 'inherited' || own?.length === 0;
  if (
    !name ||
    !isInherited ||
    node.args.length > 1 ||
    declaredNames(node).includes(name) ||
    !findFor(node, name)
  )
    return undefined;
  return [
    `gets the service ${quote(name)} only because its parent's parameter has that name`,
    `If that is meant, add args: [${quote(`#${name}`)}].`,
  ];
}

/** Looks, in the target and in the parents that it forwards to, for a use of an argument that is not passed. */
function doubtOfUnpassed(node: Node): Doubt | undefined {
  const position = node.args.length;
  const takesMore = (each: object): boolean => {
    const [signature, source] = [ownSignature(each), sourceOf(each)];
    // What has no source but has a name, such as `Map`, is built in.
    if (!signature) return position === 0 && !/^function \w+\(\) \{\s*\[native/.test(source);
    if (signature === 'inherited') return false;
    const parameter = signature[Math.min(position, signature.length - 1)];
    const isNamed = position < signature.length && parameter?.kind === 'name';
    if (position >= signature.length && parameter?.kind !== 'unknown' && !source.includes('arguments'))
      return false;

    const uses = ownUses(each, position).filter(
      (use) => !(use.kind === 'forwarded' && use.all && parentOf(each)),
    );
    // Node's own constructors, such as EventEmitter, are functions whose options may be left out.
    const mayGoWithout =
      isNamed &&
      (parameter.optional ||
        (!isClass(each) &&
          /^opt(?:ion)?s$/.test(parameter.name) &&
          !uses.some(({ kind }) => kind === 'kept')));
    return mayGoWithout ? serviceBehind(node, parameter.name, uses) !== undefined : uses.length > 0;
  };
  return lineOf(node.recipe.target).some(takesMore)
    ? [
        'may use arguments whose names cannot be read, and gets none for them',
        'List them in args, which may be empty.',
      ]
    : undefined;
}
