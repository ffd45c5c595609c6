import { type Problem, problem, TenonError } from '../errors/error.ts';
import { quote, typeOf } from '../errors/words.ts';
import { createGate, type Gate } from '../needs/gate.ts';
import type { Needs } from '../needs/types.ts';
import { unwrap } from '../needs/write.ts';
import { entriesOf, isPlain, type Key } from '../values/plain.ts';
import { type Argument, type Deferrer, evaluate, isKnown } from './argument.ts';
import type { Node } from './node.ts';

/** A node's needs, and where the value for each comes from. */
export interface Contracts {
  readonly gate: Gate;
  readonly needs: Needs;
  readonly bindings: Binding[];
  /** False if the target takes the gate and checks for itself. */
  beforeCall: boolean;
}

interface Binding {
  readonly name: Key;
  readonly need: unknown;
  readonly argument: Argument;
}

export function contractsOf(node: Node): Contracts | undefined {
  const needs = node.recipe.needs?.(node.recipe.target);
  return needs === undefined ? undefined : toContracts(node, needs);
}

function toContracts(node: Node, needs: Needs): Contracts {
  if (!isPlain(needs)) {
    const what = `The need of ${quote(node.key)} is ${typeOf(needs)}, not an object.`;
    throw new TenonError(problem('DEFINITION', [], what));
  }
  const shared = new Map<Key, boolean>();
  const gate = createGate(
    node.key,
    node.recipe.proxies,
    (name) => shared.get(name) ?? shared.set(name, isShared(node, name)).get(name) === true,
  );
  for (const [name, need] of entriesOf(needs)) gate.contract(name, need);
  return { gate, needs, bindings: [], beforeCall: true };
}

/** Whether the dependency called `name` is the same for every instance of `node`. */
function isShared({ contracts, args: [properties], deps }: Node, name: Key): boolean {
  // A need that is only found on the instance has no binding, but is among the properties.
  const argument =
    contracts?.bindings.find((each) => each.name === name)?.argument ??
    (properties?.kind === 'object' ? properties.items[properties.keys.indexOf(name)] : undefined);
  return argument !== undefined && isKnown(argument, deps, (each) => each.lifetime === 'singleton');
}

export const hasNeed = ({ contracts }: Node, name: Key): boolean =>
  contracts !== undefined && Object.hasOwn(contracts.needs, name);

/** Puts `argument` under the need called `name`, if there is one. */
export function underContract(node: Node, name: Key, argument: Argument): Argument {
  const { contracts } = node;
  if (!contracts || !hasNeed(node, name)) return argument;
  const place = contracts.bindings.push({ name, need: contracts.needs[name], argument }) - 1;
  return contracts.beforeCall ? { kind: 'checked', place } : argument;
}

/** Checks every binding against `values`, and gives what is to be injected for each. */
export function passNeeds(
  { gate, bindings, beforeCall }: Contracts,
  values: readonly unknown[],
  deferrer?: Deferrer,
): unknown[] {
  const problems: Problem[] = [];
  const checked = bindings.map(({ name, need, argument }) => {
    const value = evaluate(argument, values, deferrer);
    return gate.check(name, need, beforeCall ? value : unwrap(value), problems);
  });
  if (problems.length > 0) throw new TenonError(problems);
  return checked;
}

/** The same, ahead of a build: only for the bindings whose dependencies are all `ready`. */
export function passKnownNeeds(
  { contracts, deps }: Node,
  values: readonly unknown[],
  ready: (node: Node) => unknown,
): unknown[] {
  const { bindings } = contracts as Contracts;
  return passNeeds(
    {
      ...(contracts as Contracts),
      bindings: bindings.filter(({ argument }) => isKnown(argument, deps, ready)),
    },
    values,
  );
}
