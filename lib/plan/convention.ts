import { NONE } from '../container/entry.ts';
import type { Callable } from '../definitions/recipe.ts';
import { problem } from '../errors/error.ts';
import { quote, suggest } from '../errors/words.ts';
import type { Key } from '../values/plain.ts';
import { hasNeed } from './contracts.ts';
import { report } from './node.ts';
import { declarerOf, type Named, type Parameter, readSignature } from './signature/read.ts';
import type { Argument, Node } from './state.ts';
import { ABSENT, declaredNames, findFor, named } from './wire.ts';

export const MINIFIED =
  'Minifiers rename parameters: destructuring, as in ({ db }), survives them, and so do args.';

/** The arguments that a target's signature asks for. */
export function byConvention(node: Node): readonly Argument[] {
  const { target } = node.recipe;
  const declared = declaredNames(node);
  let parameters = readSignature(target);

  const unknown = parameters?.findIndex(({ kind }) => kind === 'unknown') ?? 0;
  if (!parameters || unknown >= 0) {
    const { length } = declarerOf(target);
    if (length <= unknown && unknown > 0) parameters = parameters?.slice(0, unknown) as Parameter[];
    else if (length <= 1) return length === 1 || declared.length > 0 ? [live(node, declared)] : NONE;
    else {
      const what = `${quote(node.key)} takes ${length} parameters whose names cannot be read.`;
      report(node, problem('DEFINITION', [], what, 'List them in args.'));
      return NONE;
    }
  }

  const first = parameters[0];
  if (
    parameters.length === 1 &&
    first?.kind === 'name' &&
    !declared.includes(first.name) &&
    !findFor(node, first.name)
  ) {
    return [first.optional && declared.length === 0 ? ABSENT : live(node, declared)];
  }
  const extra = declared.length > 0 ? unasked(node, parameters, declared) : NONE;
  const args = parameters.map((parameter, i) =>
    parameter.kind === 'name'
      ? named(node, parameter.name, parameter.optional, MINIFIED)
      : destructured(node, (parameter as { keys: readonly Named[] }).keys, i === 0 ? extra : NONE),
  );
  // A need holds even for a name that the signature does not mention.
  if (first?.kind !== 'object') for (const name of extra) if (hasNeed(node, name)) named(node, name);
  return args;
}

/** The argument for a callback's parameter of services: what it destructures, or else the live object. */
export function servicesFor(node: Node, callback: Callable, position: number): Argument {
  const parameters = readSignature(callback);
  const parameter = parameters?.[position];
  if (parameter?.kind === 'object') return destructured(node, parameter.keys, NONE);
  return parameters && !parameter && parameters.at(-1)?.kind !== 'unknown' ? ABSENT : live(node, NONE);
}

function destructured(node: Node, wanted: readonly Named[], extra: readonly Key[]): Argument {
  const all = extra.length > 0 ? [...wanted, ...extra.map((name) => ({ name, optional: false }))] : wanted;
  const keys = all.map(({ name }) => name);
  return { kind: 'object', keys, items: all.map(({ name, optional }) => named(node, name, optional)) };
}

function live(node: Node, declared: readonly Key[]): Argument {
  node.live = true;
  return { kind: 'live', items: [destructured(node, NONE, declared), destructured(node, NONE, NONE)] };
}

/** The declared names that no parameter asks for. A near miss is a typo that would quietly wire the wrong service. */
function unasked(node: Node, parameters: readonly Parameter[], declared: readonly Key[]): Key[] {
  const asked: Key[] = parameters.flatMap((each) =>
    each.kind === 'object' ? each.keys.map(({ name }) => name) : (each as Named).name,
  );
  const extra = declared.filter((name) => !asked.includes(name));
  if (parameters.some((each) => each.kind === 'object' && each.rest)) return extra;
  for (const name of extra) {
    const meant =
      node.recipe.dependencies?.has(name) &&
      suggest(
        name,
        asked.filter((each) => !node.recipe.dependencies?.has(each)),
      );
    if (meant) report(node, problem('DEFINITION', [], `${quote(node.key)} takes no ${quote(name)}.`, meant));
  }
  return extra;
}
