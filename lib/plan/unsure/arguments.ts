// Warns where the arguments that a class or a function gets may differ from those that its source uses.
import { nearest } from '../../container/absence.ts';
import { quote } from '../../errors/words.ts';
import { allUses, ownUses, parentOf } from '../../reader/body/inherited-uses.ts';
import { type ArgumentUse, isKept, isLost, isRead } from '../../reader/body/own-uses.ts';
import { forwardingChainOf, furtherParameters, mayHandOn } from '../../reader/body/parents.ts';
import {
  authoredSourceOf,
  declarerOf,
  ownSignature,
  type Parameter,
  readSignature,
  type WantedName,
} from '../../reader/signature/signature.ts';
import { isClass } from '../../values/classes.ts';
import type { Argument, Node } from '../graph/state.ts';
import { listedParameters } from '../link/convention.ts';
import { ABSENT, declaredNames, findFor } from '../link/reference.ts';
import { type Warning, warnOfLateReads } from './late-reads.ts';

export function warnOfArguments(node: Node): Warning | undefined {
  const { args, target, drive } = node.recipe;
  if (args) {
    const position = args.findIndex(({ kind }) => kind === 'services');
    return position < 0
      ? undefined
      : warnOfObject(node, position, drive && readSignature(target)?.[position]);
  }
  const listed = listedParameters(target);
  // `byConvention` has already reported this as a problem.
  if (!listed && declarerOf(target).length > 1) return undefined;
  const parameters = listed ? [...listed, ...furtherParameters(target, listed.length)] : [];
  const warnings = node.args.map((argument, position) => {
    const parameter = parameters[position];
    if (argument === ABSENT) return warnOfDefault(node, position, parameter as WantedName);
    const { name } = (parameter ?? {}) as Partial<WantedName>;
    const isNamed = name !== undefined && (declaredNames(node).includes(name) || findFor(node, name));
    return isNamed ? warnOfInherited(node, name) : warnOfObject(node, position, parameter);
  });
  return warnings.find(Boolean) ?? warnOfUnpassed(node);
}

/** For a parameter that gets its services in one object. */
function warnOfObject(node: Node, position: number, parameter?: Parameter): Warning | undefined {
  const { target } = node.recipe;
  const argument = node.args[position] as Argument;
  if (argument.kind === 'object') {
    const isComplete = parameter?.kind === 'object' && !mayHandOn(target, parameter);
    return isComplete ? undefined : warnOfCopy(node, argument, allUses(target, position));
  }
  if (argument.kind !== 'live') return undefined;

  const warning = warnOfLive(node, argument.items[0], allUses(target, position));
  if (!warning || parameter?.kind !== 'name') return warning;
  // Often the parameter was meant to name a service, or did until a bundler renamed it.
  const meant = nearest(node.plan.table, node.entry.home, parameter.name);
  return meant
    ? [`${warning[0]}. No service is named ${quote(parameter.name)}`, warning[1] ?? meant]
    : warning;
}

function warnOfLive(node: Node, own: Argument, uses: readonly ArgumentUse[]): Warning | undefined {
  if (uses.some((use) => isLost(use) && !use.copied)) {
    return ['gets the live object, and what it reads from it cannot be seen'];
  }
  if (!uses.some(isRead)) return ['gets the live object, but nothing reads from it'];
  const copies = uses.filter(({ copied }) => copied);
  return warnOfCopy(node, own, copies) ?? warnOfLateReads(node);
}

/** A plain object, or a `...rest` of any object, silently gives `undefined` for a name that it was not given. */
function warnOfCopy(node: Node, object: Argument, uses: readonly ArgumentUse[]): Warning | undefined {
  const { keys, items } = object as Argument & { kind: 'object' };
  const given = new Set(keys.filter((_, i) => items[i] !== ABSENT));
  // An author who lists `dependencies` has chosen the contents of the object.
  const isListed = declaredNames(node).length > 0;
  const isMissed = ({ name, optional }: WantedName): boolean =>
    !given.has(name) && (findFor(node, name) !== undefined || !(optional || isListed || name in {}));

  const fix = 'Destructure what it needs, or add that to dependencies.';
  const missed = uses.filter(isRead).find(isMissed);
  if (missed) return [`may read ${quote(missed.name)} from an object that does not hold it`, fix];
  if (isListed || !uses.some(isLost)) return undefined;
  return ['hands on an object that holds only the keys that it names', fix];
}

/** For a parameter that names no service and gets nothing. */
function warnOfDefault(node: Node, position: number, { name, optional }: WantedName): Warning | undefined {
  if (!optional) return [`passes nothing for the parameter ${quote(name)} of its parent`];
  const hidden = serviceBehind(node, name, allUses(node.recipe.target, position));
  return hidden ? [`gets the default of ${quote(name)}, and not the service ${quote(hidden)}`] : undefined;
}

/** The service that a parameter seems to stand for: by its name, with or without a bundler's number, or by its uses. */
function serviceBehind(node: Node, parameter: string, uses: readonly ArgumentUse[]): string | undefined {
  const used = uses.flatMap((use) => (isRead(use) ? use.name : isKept(use) ? use.field : []));
  return [parameter, parameter.replace(/\$?\d+$/, ''), ...used].find(
    (name) => name !== node.key && findFor(node, name),
  );
}

/**
 * For a parameter that gets the service of its name. If the parameter belongs to a parent class from a library, its
 * `config` is probably not the application's `config`.
 */
function warnOfInherited(node: Node, name: string): Warning | undefined {
  const own = ownSignature(node.recipe.target);
  const isInherited = own === 'inherited' || own?.length === 0;
  if (!isInherited || node.args.length > 1 || declaredNames(node).includes(name)) return undefined;
  return [
    `gets the service ${quote(name)} only because its parent's parameter has that name`,
    `If that is meant, add args: [${quote(`#${name}`)}].`,
  ];
}

function warnOfUnpassed(node: Node): Warning | undefined {
  if (!forwardingChainOf(node.recipe.target).some((each) => missesArgument(node, each))) return undefined;
  return [
    'may use arguments that cannot be wired by name, and gets none for them',
    'List them in args, which may be empty.',
  ];
}

// The source of a built-in such as `Map`.
const BUILT_IN = /^function \w+\(\) \{\s*\[native/;

/** Whether `taker`, the target or a parent that it forwards to, uses the first argument that is not passed. */
function missesArgument(node: Node, taker: object): boolean {
  const position = node.args.length;
  const [signature, source] = [ownSignature(taker), authoredSourceOf(taker)];
  if (!signature) return position === 0 && !BUILT_IN.test(source);
  if (signature === 'inherited') return false;
  const parameter = signature[position];
  if (!parameter && signature.at(-1)?.kind !== 'unknown' && !source.includes('arguments')) return false;

  const uses = ownUses(taker, position).filter(
    (use) => !(use.kind === 'forwarded' && use.all && parentOf(taker)),
  );
  if (parameter?.kind !== 'name') return uses.length > 0;
  // Node's own constructors, such as EventEmitter, are functions whose options may be left out.
  const isOptions = /^opt(?:ion)?s$/.test(parameter.name) && !isClass(taker) && !uses.some(isKept);
  return parameter.optional || isOptions
    ? serviceBehind(node, parameter.name, uses) !== undefined
    : uses.length > 0;
}
