// Works out how long a service lives, and finds what it would keep for longer than that.
import { UNNAMED } from '../../definitions/records/recipe.ts';
import { type Problem, problem } from '../../errors/error.ts';
import { quote } from '../../errors/words.ts';
import { declaredLifetime, isWork, keysAlong, listedBy, needsFirst, report, usedBy } from '../graph/node.ts';
import type { Node } from '../graph/state.ts';
import { explore, routeTo } from '../graph/walk.ts';

/** Gives a list, an alias and the like the shortest lifetime of its parts. */
export function deriveLifetime(node: Node): void {
  const declared = node.recipe.lifetime;
  if (declared && declared !== 'first') return;
  const parts = declared ? node.deps.slice(0, 1) : needsFirst(node);
  const lazies = declared ? [] : node.lazies;
  if (parts.some((part) => part.lifetime === 'transient')) return;
  // A lazy may point back up a cycle, at a node whose own lifetime is still to be derived.
  if (lazies.some((part) => declaredLifetime(part.recipe) === 'transient')) return;

  const scoped = [...parts, ...lazies].filter((part) => part.lifetime === 'scoped');
  const names = new Set(scoped.map((part) => part.scope));
  if (!names.has(UNNAMED)) {
    // No one scope can keep it: two names may nest either way, and an optional input's scope may not be open.
    if (names.size > 1 || scoped.some((part) => part.recipe.input?.optional)) return;
  }
  node.lifetime = names.size > 0 ? 'scoped' : 'singleton';
  node.scope = names.has(UNNAMED) ? UNNAMED : scoped[0]?.scope;
}

type HolderKind = 'singleton' | 'named';

const holderKindOf = ({ lifetime, scope }: Node): HolderKind | undefined =>
  lifetime === 'singleton' ? 'singleton' : scope ? 'named' : undefined;

const isSingleton = (node: Node): boolean => node.lifetime === 'singleton';

const isCaptive = (kind: HolderKind, { recipe }: Node): boolean =>
  kind === 'singleton'
    ? recipe.lifetime === 'scoped'
    : recipe.input !== undefined && recipe.scope === UNNAMED;

/** What has an owner of its own answers for itself. */
const hasOwner = (kind: HolderKind, node: Node): boolean =>
  isSingleton(node) || isWork(node) || isCaptive(kind, node) || (kind === 'named' && Boolean(node.scope));

const isSafe = (kind: HolderKind, { safeFor }: Node): boolean => safeFor === 'singleton' || safeFor === kind;

/** Reports what a singleton, or a service of a named scope, would keep for longer than it lives. */
export function checkCaptives(holder: Node): void {
  const kind = holderKindOf(holder);
  if (!kind || usedBy(holder).every(isSingleton)) return;
  const reach = (next: (node: Node) => readonly Node[]) =>
    explore([holder], (node) =>
      node !== holder && (hasOwner(kind, node) || isSafe(kind, node)) ? [] : next(node),
    );
  const reached = reach(usedBy);
  const captives = [...reached.keys()].filter((node) => isCaptive(kind, node));
  for (const captive of captives) {
    // A body that reads an optional input from outside its scope gets `undefined`. Only a strict check objects.
    if (captive.recipe.input?.optional && !reach(listedBy).has(captive)) continue;
    report(holder, captiveProblem(holder, captive, routeTo(captive, reached).slice(1)));
  }
  if (captives.length === 0) {
    for (const node of reached.keys()) if (node.safeFor !== 'singleton') node.safeFor = kind;
  }
}

// What each kind can hold even then. It spares the next holder the same walk.
const safeWhenRead = {
  singleton: /* @__PURE__ */ new WeakSet<Node>(),
  named: /* @__PURE__ */ new WeakSet<Node>(),
};

/** The way to what `holder` would keep for too long, if it and the transients in it read all that they may. */
export function lateCaptiveOf(holder: Node, mayRead: (node: Node) => readonly Node[]): Node[] | undefined {
  const kind = holderKindOf(holder);
  if (!kind || holder.problems.some(({ code }) => code === 'CAPTIVE')) return undefined;
  const safe = safeWhenRead[kind];
  const reached = explore([holder], (node) =>
    node !== holder && (hasOwner(kind, node) || safe.has(node)) ? [] : [...usedBy(node), ...mayRead(node)],
  );
  const captive = [...reached.keys()].find((node) => isCaptive(kind, node));
  if (captive) return routeTo(captive, reached).slice(1);
  for (const node of reached.keys()) safe.add(node);
  return undefined;
}

export function captiveProblem(holder: Node, captive: Node, route: readonly Node[]): Problem {
  const key = quote(holder.key);
  const scope = holder.scope && quote(holder.scope);
  const held = quote(captive.key);
  const needs = `but needs ${held}, which is ${captive.recipe.input ? 'an input of a scope' : 'scoped'}`;
  const what = scope
    ? `${key} lives in the ${scope} scope, ${needs} inside it.`
    : `${key} is a singleton, ${needs}.`;
  return problem('CAPTIVE', keysAlong(route), what, captiveFix(holder, captive));
}

export function captiveFix(holder: Node, captive: Node): string {
  const [key, held] = [quote(holder.key), quote(captive.key)];
  if (holder.scope) return `Take scope off ${key}, or add scope: ${quote(holder.scope)} to ${held}.`;
  if (captive.recipe.input) return `Give ${key} lifetime: "scoped".`;
  return `Give ${key} lifetime: "scoped" and resolve it in a scope, or make ${held} a singleton.`;
}
