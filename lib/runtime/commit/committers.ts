// A scope's record of the services that have a commit step.
import { nodeOf } from '../../plan/graph/plan.ts';
import type { Node } from '../../plan/graph/state.ts';
import { isObject, type Key } from '../../values/plain.ts';
import { methodOf } from '../base/methods.ts';
import type { Builder, Commits, Scope } from '../base/state.ts';
import { hold } from '../scopes/scope.ts';
import { COMMITTED, pageOf, retire } from '../scopes/slots.ts';

export function commitsOf(scope: Scope): Commits {
  if (scope.commits) return scope.commits;
  scope.commits = {
    waiting: [],
    done: [],
    result: undefined,
    running: 0,
    step: undefined,
    veto: undefined,
    failure: undefined,
    succeeded: undefined,
  };
  scope.onCommitter?.();
  return scope.commits;
}

/** A method that is not there is refused now, before any work is done with the service. */
export function addCommitter(scope: Scope, node: Node, instance: unknown): void {
  const { commit } = node.recipe;
  if (typeof commit !== 'function') methodOf(node, instance, commit as Key);
  commitsOf(scope).waiting.push({ node, instance });
}

/** Whether `scope` has `node`, or is still building it, and its commit step has yet to run. */
export function isUncommitted(scope: Scope, { recipe, builder }: Node): boolean {
  if (recipe.commit === undefined || !builder || scope.state === 'closed') return false;
  const { page: template, slot, bit } = builder as Builder;
  const page = pageOf(scope, template);
  return (page.begun & bit) !== 0 && page.values[slot] !== COMMITTED;
}

/**
 * Makes it an error to resolve `node` again, since a write after the commit would be lost. That goes for its wraps
 * too, and for an alias or any other service that is the same object.
 */
export function retireService(scope: Scope, node: Node): void {
  const instances: unknown[] = [];
  for (const { builder } of withWraps(node)) {
    if (!builder) continue;
    const { page: template, slot, bit } = builder as Builder;
    const page = pageOf(scope, template);
    if (!(page.ready & bit)) continue;
    if (isObject(page.values[slot])) instances.push(page.values[slot]);
    retire(page, slot);
  }
  for (const instance of instances) {
    hold(scope, instance);
    for (let page = scope.page; page; page = page.next) {
      for (let slot = page.values.indexOf(instance); slot >= 0; slot = page.values.indexOf(instance)) {
        retire(page, slot);
      }
    }
  }
}

function withWraps(node: Node): Node[] {
  const layers = [node];
  let entry = node.entry.inner ? node.plan.table.entries.get(node.key) : undefined;
  for (; entry && entry !== node.entry; entry = entry.parts[0]) layers.push(nodeOf(node.plan, entry));
  return layers;
}
