// The kinds of scope, and which services can be resolved in each.

import { UNNAMED } from '../../definitions/records/recipe.ts';
import { failure } from '../../errors/error.ts';
import { quote } from '../../errors/words.ts';
import { keysAlong, usedBy } from '../../plan/graph/node.ts';
import { inputsOf } from '../../plan/graph/plan.ts';
import type { Node } from '../../plan/graph/state.ts';
import { explore, routeTo } from '../../plan/graph/walk.ts';
import { groupBy, NONE } from '../../values/plain.ts';
import type { Builder, Runtime, ScopeKind } from '../base/state.ts';
import { builderOf } from './builders.ts';

/** A program may make up a new name for every scope. That works, but only this many kinds are remembered. */
const MOST_NAMES_KEPT = 100;

export const newKind = (
  runtime: Runtime,
  parent: ScopeKind | undefined,
  name: string | undefined,
  inputs: readonly Builder[] = NONE,
  takesUnnamed = false,
): ScopeKind => ({
  runtime,
  parent,
  name,
  takesUnnamed,
  inputs,
  inputsByName: groupBy(inputs, ({ node }) => node.key),
  inputsInReach: new Set([...(parent?.inputsInReach ?? []), ...inputs.map(({ node }) => node)]),
  buildersByName: Object.create(null),
  buildersBySymbolOrClass: new Map(),
  fitting: new WeakSet(),
  children: new Map(),
  lastChild: undefined,
});

export function kindBelow(parent: ScopeKind, name: string, takesUnnamed: boolean): ScopeKind {
  const last = parent.lastChild;
  if (last?.name === name && last.takesUnnamed === takesUnnamed) return last;
  const id = `${takesUnnamed} ${name}`;
  let kind = parent.children.get(id);
  if (!kind) {
    const { runtime } = parent;
    const inputs = inputsOf(runtime.plan).flatMap((node) =>
      node.scope === name || (takesUnnamed && node.scope === UNNAMED) ? builderOf(runtime, node) : [],
    );
    kind = newKind(runtime, parent, name, inputs, takesUnnamed);
    if (parent.children.size < MOST_NAMES_KEPT) parent.children.set(id, kind);
  }
  parent.lastChild = kind;
  return kind;
}

/** `kind` and those around it, innermost first. */
export function chainOf(kind: ScopeKind): ScopeKind[] {
  const chain: ScopeKind[] = [];
  for (let at: ScopeKind | undefined = kind; at; at = at.parent) chain.push(at);
  return chain;
}

/** The route from `start` to a service or an input whose scope is not open, if there is one. */
export function findMisfit(kind: ScopeKind, start: Node): Node[] | undefined {
  const fits = (node: Node): boolean => node.lifetime === 'singleton' || kind.fitting.has(node);
  if (fits(start)) return undefined;
  const chain = chainOf(kind);
  const ownerOf = (node: Node): ScopeKind | undefined => {
    const { input } = node.recipe;
    if (input && !input.optional) return kind.inputsInReach.has(node) ? kind : undefined;
    if (node.scope && !input) return chain.find((each) => each.name === node.scope);
    return node.recipe.lifetime === 'scoped' && kind.name === undefined ? undefined : kind;
  };

  const reached = explore([start], (node) => (fits(node) || ownerOf(node) !== kind ? [] : usedBy(node)));
  for (const node of reached.keys()) {
    const owner = fits(node) ? kind : ownerOf(node);
    // A service's dependencies resolve in the scope that owns it.
    const rest = owner ? owner !== kind && findMisfit(owner, node)?.slice(1) : [];
    if (rest) return [...routeTo(node, reached), ...rest];
  }
  for (const node of reached.keys()) kind.fitting.add(node);
  return undefined;
}

export function scopeNotOpen(route: readonly Node[]): Error {
  const { key, scope, recipe } = route.at(-1) as Node;
  const name = scope === UNNAMED ? '' : quote(scope as string);
  const where = recipe.input
    ? `is an input of ${name ? `a ${name}` : 'an unnamed'}`
    : `lives in a${name && ` ${name}`}`;
  const what = `${quote(key)} ${where} scope, and none is open here.`;
  const fix = `Resolve from createScope(container, inputs${name && `, { name: ${name} }`}).`;
  return failure('NO_SCOPE', keysAlong(route), what, fix);
}
