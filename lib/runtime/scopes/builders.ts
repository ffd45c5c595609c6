// Makes the builder of a node, which says where its instance is kept and how it is got.
import { leavesOf } from '../../plan/graph/argument.ts';
import { opensScopes } from '../../plan/graph/node.ts';
import type { Argument, Node } from '../../plan/graph/state.ts';
import type { Key } from '../../values/plain.ts';
import { listenerOf } from '../base/events.ts';
import type { Builder, Runtime, Slot } from '../base/state.ts';
import { hold } from './scope.ts';
import { newPage } from './slots.ts';

const NOWHERE: Slot = { page: /* @__PURE__ */ newPage(), slot: 0 };

export function builderOf(asker: Runtime, node: Node): Builder {
  if (node.builder === undefined) {
    // A node that a parent container planned belongs to the parent's runtime. A node that `build` planned
    // belongs to the asker.
    let owner: Runtime | undefined = asker;
    while (owner && owner.plan !== node.plan) owner = owner.parent;
    node.builder = createBuilder(owner ?? asker, node);
  }
  return node.builder as Builder;
}

export const depsOf = (builder: Builder): readonly Builder[] => builder.deps ?? findDeps(builder);

function findDeps(builder: Builder): readonly Builder[] {
  builder.deps = builder.node.deps.map((node) => builderOf(builder.runtime, node));
  return builder.deps;
}

function createBuilder(runtime: Runtime, node: Node): Builder {
  const { recipe } = node;
  const { page, slot } = slotFor(runtime, node);
  const isPlain = isPlainCall(node);
  const builder: Builder = {
    node,
    runtime,
    page,
    slot,
    bit: 1 << slot,
    isPlain,
    keys: isPlain && !listenerOf(node) ? destructuredKeys(node) : undefined,
    instance: undefined,
    get: runtime.getterFor(node),
    deps: undefined,
    uses: 0,
    isAsync: false,
    notesCollections: recipe.call === 'await' && recipe.dispose === undefined,
  };
  if (recipe.pure) holdValues(builder);
  if (node.constant) preset(builder, node.constant.value);
  if (opensScopes(node)) runtime.isInjected = true;
  if (recipe.tag === 'container') {
    hold(runtime.scope, runtime.container);
    preset(builder, runtime.container);
  }
  return builder;
}

const isPlainCall = ({ recipe, live, lazies, steps }: Node): boolean =>
  recipe.call !== 'choose' &&
  recipe.commit === undefined &&
  !recipe.drive &&
  !live &&
  lazies.length + steps.length === 0;

function slotFor(runtime: Runtime, { lifetime, recipe }: Node): Slot {
  if (lifetime === 'singleton') return runtime.nextSingletonSlot();
  if (recipe.input) return { ...NOWHERE, slot: runtime.inputCount++ };
  return lifetime === 'scoped' ? runtime.nextScopedSlot() : NOWHERE;
}

function destructuredKeys({ args, deps, contracts }: Node): readonly Key[] | undefined {
  const only = args[0];
  if (args.length !== 1 || only?.kind !== 'object' || contracts || only.keys.includes('__proto__')) {
    return undefined;
  }
  return only.items.length === deps.length && only.items.every(isDependency) ? only.keys : undefined;
}

const isDependency = ({ kind }: Argument): boolean => kind === 'dependency';

/**
 * Records the values inside a list, a registry or data. Otherwise a factory that returns one of them would
 * become its owner.
 */
function holdValues({ node, runtime }: Builder): void {
  for (const leaf of node.args.flatMap(leavesOf))
    if (leaf.kind === 'constant') hold(runtime.scope, leaf.value);
}

/** A constant needs no building, so it is ready from the start. */
function preset(builder: Builder, instance: unknown): void {
  builder.instance = builder.page.values[builder.slot] = instance;
  builder.page.ready |= builder.bit;
  depsOf(builder);
}
