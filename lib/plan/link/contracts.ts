// A node's needs: reading them, tying each to an argument, and checking values against them.
import { failure, type Problem, problem, problemsOf, TenonError } from '../../errors/error.ts';
import { quote, typeOf } from '../../errors/words.ts';
import { createGate } from '../../needs/gate.ts';
import { unwrap } from '../../needs/inject/write.ts';
import type { Needs } from '../../needs/types.ts';
import { isPlain, type Key, keysOf } from '../../values/plain.ts';
import { evaluate, isKnown } from '../graph/argument.ts';
import { report } from '../graph/node.ts';
import type { Argument, Contracts, LateReader, Node } from '../graph/state.ts';

/** Gives `node` its contracts, if it has needs. If the needs are malformed, reports a problem and returns false. */
export function attachContracts(node: Node): boolean {
  const { recipe } = node;
  try {
    const needs = recipe.needs?.(recipe.target);
    if (needs !== undefined) node.contracts = createContracts(node, needs);
    return true;
  } catch (error) {
    const unreadable = problem('DEFINITION', [], `Reading the need of ${quote(node.key)} threw.`);
    for (const each of error instanceof TenonError ? problemsOf(error) : [unreadable]) {
      report(node, { ...each, path: [] });
    }
    return false;
  }
}

function createContracts(node: Node, needs: Needs): Contracts {
  if (!isPlain(needs)) {
    throw failure('DEFINITION', [], `The need of ${quote(node.key)} is ${typeOf(needs)}, not an object.`);
  }
  const shared = new Map<Key, boolean>();
  const gate = createGate(
    node.key,
    node.recipe.proxies,
    (name) => shared.get(name) ?? shared.set(name, isSameForEachInstance(node, name)).get(name) === true,
  );
  const names = keysOf(needs);
  for (const name of names) gate.contract(name, needs[name]);
  return { needs, names, gate, bindings: [], beforeCall: true };
}

/** Whether the dependency called `name` is the same for every instance. */
function isSameForEachInstance({ args: [properties], deps, contracts }: Node, name: Key): boolean {
  // A need that is only found on the instance has no binding, but is among the properties.
  const argument =
    contracts?.bindings.find((each) => each.name === name)?.argument ??
    (properties?.kind === 'object' ? properties.items[properties.keys.indexOf(name)] : undefined);
  return argument !== undefined && isKnown(argument, deps, (each) => each.lifetime === 'singleton');
}

export const hasNeed = ({ contracts }: Node, name: Key): boolean =>
  contracts !== undefined && Object.hasOwn(contracts.needs, name);

/** Whether the need called `name` lets its dependency be absent. */
export function isWaived(node: Node, name: Key): boolean {
  if (!hasNeed(node, name)) return false;
  const { gate, needs } = node.contracts as Contracts;
  return gate.contract(name, needs[name]).optional;
}

/** Puts `argument` under the need called `name`, if there is one. */
export function bind(node: Node, name: Key, argument: Argument): Argument {
  const { contracts } = node;
  if (!contracts || !hasNeed(node, name)) return argument;
  const place = contracts.bindings.push({ name, need: contracts.needs[name], argument }) - 1;
  return contracts.beforeCall ? { kind: 'checked', place } : argument;
}

/** Checks the values of a node's dependencies, and gives the value to inject for each binding. */
export function passNeeds(
  { gate, beforeCall, bindings }: Contracts,
  values: readonly unknown[],
  reader?: LateReader,
): unknown[] {
  const problems: Problem[] = [];
  const checked = bindings.map(({ name, need, argument }) => {
    const value = evaluate(argument, values, reader);
    return gate.check(name, need, beforeCall ? value : unwrap(value), problems);
  });
  if (problems.length > 0) throw new TenonError(problems);
  return checked;
}

/** Like `passNeeds`, but before the build, and only for the bindings whose dependencies are all `ready`. */
export function passKnownNeeds(
  node: Node,
  values: readonly unknown[],
  ready: (node: Node) => unknown,
): unknown[] {
  const contracts = node.contracts as Contracts;
  const bindings = contracts.bindings.filter(({ argument }) => isKnown(argument, node.deps, ready));
  return passNeeds({ ...contracts, bindings }, values);
}
