// Gets a service by walking its dependencies: from where it is kept, or by building it.
import { hasCommits } from '../../plan/graph/plan.ts';
import type { Node } from '../../plan/graph/state.ts';
import { type Fields, type Key, pick } from '../../values/plain.ts';
import { blame, disposed, rolledBack } from '../base/errors.ts';
import type { Builder, Caller, Getter, Page, Pending, Scope } from '../base/state.ts';
import { noteBorrowing } from '../commit/veto.ts';
import { depsOf } from '../scopes/builders.ts';
import { inputOf } from '../scopes/inputs.ts';
import { isReady, keep, pageOf, vacate } from '../scopes/slots.ts';
import { enlist, join } from '../waiting/in-flight.ts';
import { beginWaiting, dependOn, WAITING } from '../waiting/pending.ts';
import { compile } from './compiler.ts';
import { HOT } from './heat.ts';
import { assertWanted, makeFromObject, makeInstance } from './instance.ts';

export function getterFor({ lifetime, recipe, scope }: Node): Getter {
  if (lifetime === 'singleton') return getSingleton;
  if (recipe.input) return getInput;
  return scope ? getFromNamedScope : getUntilHot;
}

function getSingleton(this: Builder, _: Scope, caller: Caller): unknown {
  const { starting, scope } = this.runtime;
  if (starting?.leaving && !isReady(this)) throw rolledBack(this.node);
  if (scope.state === 'closed') throw disposed(scope);
  return getKept(this, scope, this.page, caller);
}

function getInput(this: Builder, scope: Scope): unknown {
  return inputOf(scope, this);
}

function getFromNamedScope(this: Builder, scope: Scope, caller: Caller): unknown {
  let owner = scope;
  // A service that a child container defines stays with the child, even if the named scope is outside the
  // child.
  while (owner.kind.name !== this.node.scope && owner !== this.runtime.scope) owner = owner.parent as Scope;
  if (owner.state === 'closed') throw disposed(owner);
  if (owner !== scope && hasCommits(this.node.plan)) noteBorrowing(scope, owner, this.node);
  return getKept(this, owner, pageOf(owner, this.page), caller);
}

/**
 * For a transient, or a scoped service without a scope name. These are built again and again, so compiling
 * them pays.
 */
function getUntilHot(this: Builder, scope: Scope, caller: Caller): unknown {
  const interpreted = this.node.lifetime === 'scoped' ? getScoped : getTransient;
  if (++this.uses < HOT) return interpreted.call(this, scope, caller);
  const compiled = this.runtime.codegen ? compile(this) : undefined;
  // If the host refuses to generate code, it is not asked again.
  this.runtime.codegen = compiled !== undefined;
  this.get = compiled ?? interpreted;
  return this.get(scope, caller);
}

function getScoped(this: Builder, scope: Scope, caller: Caller): unknown {
  return getKept(this, scope, pageOf(scope, this.page), caller);
}

function getTransient(this: Builder, scope: Scope, caller: Caller): unknown {
  return buildWithDependencies(this, scope, undefined, caller);
}

/** Gives the instance that `owner` keeps on `page`, and builds it the first time. */
function getKept(builder: Builder, owner: Scope, page: Page, caller: Caller): unknown {
  const { bit } = builder;
  if (page.ready & bit) return page.values[builder.slot];
  if (page.begun & bit) return join(builder, page, caller);
  page.begun |= bit;
  return buildWithDependencies(builder, owner, page, caller);
}

/** Every dependency is begun before any is awaited, so siblings run in parallel. */
function buildWithDependencies(
  builder: Builder,
  scope: Scope,
  page: Page | undefined,
  caller: Caller,
): unknown {
  const deps = depsOf(builder);
  // Most targets destructure one object of their dependencies, which are then collected straight into it.
  const { keys } = builder;
  const values = (keys === undefined ? new Array(deps.length) : {}) as unknown[] & Fields;
  let awaited: (Pending | undefined)[] | undefined;
  let instance: unknown;
  try {
    for (let i = 0; i < deps.length; i++) {
      const dependency = deps[i] as Builder;
      let value = dependency.instance;
      if (value === undefined) {
        value = dependency.get(scope, caller);
        if (value === WAITING) {
          awaited ??= new Array(deps.length);
          awaited[i] = caller.pending;
        }
      }
      if (keys === undefined) values[i] = value;
      else values[keys[i] as Key] = value;
    }
    if (awaited !== undefined) {
      instance = waitForAll(builder, keys ? pick(values, keys) : values, awaited, caller);
    } else if (keys === undefined) instance = makeInstance(builder, scope, values, caller);
    else instance = makeFromObject(builder, scope, values, caller);
  } catch (error) {
    if (page !== undefined) vacate(builder, page);
    throw blame(builder.node, error);
  }
  if (instance === WAITING) enlist(builder, scope, page, caller);
  else if (page !== undefined) keep(builder, page, instance);
  return instance;
}

function waitForAll(
  builder: Builder,
  values: unknown[],
  awaited: readonly (Pending | undefined)[],
  caller: Caller,
): unknown {
  const pending = beginWaiting(caller, values, (_, scope) => {
    assertWanted(builder, scope);
    return makeInstance(builder, scope, values, caller);
  });
  for (let i = 0; i < awaited.length; i++) if (awaited[i]) dependOn(awaited[i] as Pending, pending, i);
  return WAITING;
}
