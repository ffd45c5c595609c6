// Works out how long a service lives, and finds captives: shorter-lived services that it would keep.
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
    // The node stays transient, because no single scope can keep it: two named scopes may nest in either order, and the
    // scope of an optional input may not be open.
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

/** Whether the walk from a holder stops here: `node` gets its own check, or is itself the captive. */
const hasOwner = (kind: HolderKind, node: Node): boolean =>
  isSingleton(node) || isWork(node) || isCaptive(kind, node) || (kind === 'named' && Boolean(node.scope));

const isSafe = (kind: HolderKind, { safeFor }: Node): boolean => safeFor === 'singleton' || safeFor === kind;

/** Reports each shorter-lived service that a singleton, or a service of a named scope, would keep. */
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
    // A body that reads an optional input outside its scope gets `undefined`. That is only a warning.
    if (captive.recipe.input?.optional && !reach(listedBy).has(captive)) continue;
    report(holder, captiveProblem(holder, captive, routeTo(captive, reached).slice(1)));
  }
  if (captives.length === 0) {
    for (const node of reached.keys()) if (node.safeFor !== 'singleton') node.safeFor = kind;
  }
}

// Nodes that are known to reach no shorter-lived service, even through late reads. The next holder skips them.
const safeWhenRead = {
  singleton: /* @__PURE__ */ new WeakSet<Node>(),
  named: /* @__PURE__ */ new WeakSet<Node>(),
};

/** The route from `holder` to a captive, if `holder` and its transients make every late read that they may. */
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
  if (holder.recipe.tag === 'task')
    return `A task has no scope. Put the work that needs ${held} in an asHandler, and call that.`;
  if (holder.scope) return `Take scope off ${key}, or add scope: ${quote(holder.scope)} to ${held}.`;
  if (captive.recipe.input) return `Give ${key} lifetime: "scoped".`;
  return `Give ${key} lifetime: "scoped" and resolve it in a scope, or make ${held} a singleton.`;
}
