import { UNNAMED } from '../definitions/recipe.ts';
import { failure } from '../errors/error.ts';
import { quote } from '../errors/words.ts';
import { keysAlong, type Node, usedBy } from '../plan/node.ts';
import { inputsOf } from '../plan/plan.ts';
import { explore, routeTo } from '../plan/walk.ts';
import type { Root } from './root.ts';
import { type Unit, unitOf } from './unit.ts';

/** What all scopes with the same chain of names have in common. Whatever is checked here is checked once. */
export interface Shape {
  readonly root: Root;
  readonly parent: Shape | undefined;
  /** Nothing at a root, where no scoped service can live. */
  readonly name: string | undefined;
  readonly inputs: readonly Unit[];
  /** The names that are known to resolve here. An object with no prototype is read faster than a `Map`. */
  readonly admitted: Record<string, Unit | undefined>;
  /** The same for symbols and classes. */
  readonly admittedOthers: Map<unknown, Unit>;
  /** The nodes that are known to find every scope they need. */
  readonly fitting: WeakSet<Node>;
  readonly children: Map<string, Shape>;
  /** The child that was asked for last, which is nearly always the next one too. */
  lastChild: Shape | undefined;
}

/** Scopes with names made up on the fly still work, but must not fill the memory with their shapes. */
const MOST_NAMES_KEPT = 100;

export const newShape = (
  root: Root,
  parent: Shape | undefined,
  name: string | undefined,
  inputs: readonly Unit[],
): Shape => ({
  root,
  parent,
  name,
  inputs,
  admitted: Object.create(null),
  admittedOthers: new Map(),
  fitting: new WeakSet(),
  children: new Map(),
  lastChild: undefined,
});

export function shapeBelow(parent: Shape, name: string): Shape {
  if (parent.lastChild?.name === name) return parent.lastChild;
  let shape = parent.children.get(name);
  if (!shape) {
    const { root } = parent;
    const inputs = inputsOf(root.plan).flatMap((node) => (node.scope === name ? unitOf(root, node) : []));
    shape = newShape(root, parent, name, inputs);
    if (parent.children.size < MOST_NAMES_KEPT) parent.children.set(name, shape);
  }
  parent.lastChild = shape;
  return shape;
}

export function chainOf(shape: Shape | undefined): Shape[] {
  const chain: Shape[] = [];
  for (let at = shape; at; at = at.parent) chain.push(at);
  return chain;
}

/** The route from `start` to something that finds no scope to live in, if there is one. */
export function findMisfit(shape: Shape, start: Node): Node[] | undefined {
  const isSettled = (node: Node): boolean => node.lifetime === 'singleton' || shape.fitting.has(node);
  if (isSettled(start)) return undefined;
  const chain = chainOf(shape);
  const ownerOf = (node: Node): Shape | undefined => {
    const { input } = node.recipe;
    if (input && !input.optional) return chain.find((each) => each.inputs.some((unit) => unit.node === node));
    if (node.scope && !input) return chain.find((each) => each.name === node.scope);
    return node.recipe.lifetime === 'scoped' && shape.name === undefined ? undefined : shape;
  };

  const reached = explore([start], (node) =>
    isSettled(node) || ownerOf(node) !== shape ? [] : usedBy(node),
  );
  for (const node of reached.keys()) {
    const owner = isSettled(node) ? shape : ownerOf(node);
    // A service's dependencies resolve in the scope that owns it.
    const rest = owner ? owner !== shape && findMisfit(owner, node)?.slice(1) : [];
    if (rest) return [...routeTo(node, reached), ...rest];
  }
  for (const node of reached.keys()) shape.fitting.add(node);
  return undefined;
}

export function noScope(route: readonly Node[]): Error {
  const { key, scope, recipe } = route.at(-1) as Node;
  const name = scope === UNNAMED ? '' : quote(scope as string);
  const where = recipe.input
    ? `is an input of ${name ? `a ${name}` : 'an unnamed'}`
    : `lives in a${name && ` ${name}`}`;
  const what = `${quote(key)} ${where} scope, and none is open here.`;
  const fix = `Resolve from createScope(container, inputs${name && `, { name: ${name} }`}).`;
  return failure('NO_SCOPE', keysAlong(route), what, fix);
}
