// Gives a class or a function that has no `args` the arguments that its own source asks for.

import type { Callable } from '../../definitions/records/recipe.ts';
import { problem } from '../../errors/error.ts';
import { quote, suggest } from '../../errors/words.ts';
import { usesOf } from '../../reader/body/inherited-uses.ts';
import { furtherParameters, parametersOf } from '../../reader/body/parents.ts';
import {
  declarerOf,
  type Parameter,
  readSignature,
  type WantedName,
} from '../../reader/signature/signature.ts';
import type { Key } from '../../values/plain.ts';
import { NONE } from '../../values/plain.ts';
import { report } from '../graph/node.ts';
import type { Argument, Node } from '../graph/state.ts';
import { hasNeed } from './contracts.ts';
import { ABSENT, declaredNames, findFor, wireName } from './reference.ts';
import { MINIFIED, servicesObject } from './services-object.ts';

/** The arguments that a target's signature asks for. */
export function byConvention(node: Node): readonly Argument[] {
  const { target } = node.recipe;
  const declared = declaredNames(node);
  const listed = listedParameters(target);
  if (!listed) {
    const { length } = declarerOf(target);
    if (length <= 1)
      return length === 1 || declared.length > 0 ? [servicesObject(node, target, 0, declared)] : NONE;
    const what = `${quote(node.key)} takes ${length} parameters whose names cannot be read.`;
    report(node, problem('DEFINITION', [], what, 'List them in args.'));
    return NONE;
  }

  const [first, second] = listed;
  if (first?.kind === 'name' && !second && !declared.includes(first.name) && !findFor(node, first.name)) {
    return [first.optional && declared.length === 0 ? ABSENT : servicesObject(node, target, 0, declared)];
  }
  // A parameter that only the parent class names is optional, since the subclass may be written to go without it.
  const parameters =
    first?.kind === 'name' ? [...listed, ...furtherParameters(target, listed.length)] : listed;
  const extra = declared.length > 0 ? unasked(node, parameters, declared) : NONE;
  const args = parameters.map((parameter, i) =>
    parameter.kind === 'name'
      ? wireName(node, parameter.name, parameter.optional || i >= listed.length, MINIFIED)
      : destructured(node, (parameter as { keys: readonly WantedName[] }).keys, i === 0 ? extra : NONE),
  );
  // A need holds even for a name that the signature does not mention.
  if (first?.kind !== 'object') for (const name of extra) if (hasNeed(node, name)) wireName(node, name);
  return args;
}

/** The parameters up to the first that has no name, or undefined if one that is required has none. */
export function listedParameters(target: Callable): readonly Parameter[] | undefined {
  const parameters = parametersOf(target);
  if (!parameters) return undefined;
  const unknown = parameters.findIndex(({ kind }) => kind === 'unknown');
  if (unknown < 0) return parameters;
  return unknown > 0 && declarerOf(target).length <= unknown ? parameters.slice(0, unknown) : undefined;
}

/**
 * The argument for a callback's services: the names that the parameter destructures, or else those that the body reads.
 */
export function servicesFor(node: Node, callback: Callable, position: number): Argument {
  const parameters = readSignature(callback);
  const parameter = parameters?.[position];
  const declared = declaredNames(node);
  if (parameter?.kind === 'object') {
    return destructured(
      node,
      parameter.keys,
      declared.length > 0 ? unasked(node, [parameter], declared) : NONE,
    );
  }
  const isAbsent = parameters && !parameter && parameters.at(-1)?.kind !== 'unknown';
  if (isAbsent && declared.length === 0) return ABSENT;
  // `(_, use) => …` has the parameter only to reach the next one.
  const isSkipped =
    parameter?.kind === 'name' && node.recipe.drive && usesOf(callback, position).length === 0;
  return isAbsent || isSkipped
    ? destructured(node, NONE, declared)
    : servicesObject(node, callback, position, declared);
}

function destructured(node: Node, wanted: readonly WantedName[], extra: readonly Key[]): Argument {
  const all = extra.length > 0 ? [...wanted, ...extra.map((name) => ({ name, optional: false }))] : wanted;
  const keys = all.map(({ name }) => name);
  return { kind: 'object', keys, items: all.map(({ name, optional }) => wireName(node, name, optional)) };
}

/**
 * The declared names that no parameter asks for. Reports a near miss: with `dependencies: { loger }` and a parameter
 * `logger`, the parameter would silently get the wrong service.
 */
function unasked(node: Node, parameters: readonly Parameter[], declared: readonly Key[]): Key[] {
  const asked: Key[] = parameters.flatMap((each) =>
    each.kind === 'object' ? each.keys.map(({ name }) => name) : (each as WantedName).name,
  );
  const extra = declared.filter((name) => !asked.includes(name));
  const { dependencies } = node.recipe;
  if (!dependencies || parameters.some((each) => each.kind === 'object' && each.rest)) return extra;
  const unlisted = asked.filter((each) => !dependencies.has(each));
  for (const name of extra) {
    const meant = dependencies.has(name) && suggest(name, unlisted);
    if (meant) report(node, problem('DEFINITION', [], `${quote(node.key)} takes no ${quote(name)}.`, meant));
  }
  return extra;
}
