import { leavesOf } from '../plan/argument.ts';
import type { Node } from '../plan/node.ts';
import type { Key } from '../values/plain.ts';
import type { Attempt, Box, Supply } from './box.ts';
import { build } from './build.ts';
import { cached, follow } from './cache.ts';
import { HOT } from './heat.ts';
import { inputOf } from './inputs.ts';
import { destructuredKeys, isPlainCall } from './make.ts';
import { newPage, type Page, pageOf, type Slot } from './page.ts';
import type { Root } from './root.ts';
import { disposed, hold, type Scope } from './scope.ts';

/** A node, made runnable. */
export interface Unit {
  readonly node: Node;
  readonly root: Root;
  /** A singleton's own page. For anything else a template, which never has a ready slot. */
  readonly page: Page;
  /** Its place on the page or, for an input, among a scope's inputs. */
  readonly slot: number;
  readonly bit: number;
  /** See `isPlainCall` and `destructuredKeys`. */
  readonly plain: boolean;
  readonly keys: readonly Key[] | undefined;
  /** A copy of a ready singleton, three loads nearer than its slot. */
  instance: unknown;
  supply: Supply;
  deps: readonly Unit[] | undefined;
  uses: number;
  /** Whether its own target or `init` has ever returned a promise. */
  awaited: boolean;
}

const NOWHERE = /* @__PURE__ */ newPage();

export function unitOf(from: Root, node: Node): Unit {
  if (!node.unit) {
    let root = from;
    while (root.plan !== node.plan) root = root.parent as Root;
    node.unit = createUnit(root, node);
  }
  return node.unit as Unit;
}

export const isReady = ({ page, bit }: Unit): boolean => (page.ready & bit) !== 0;

export const depsOf = (unit: Unit): readonly Unit[] => unit.deps ?? linkDeps(unit);

function linkDeps(unit: Unit): readonly Unit[] {
  unit.deps = unit.node.deps.map((node) => unitOf(unit.root, node));
  return unit.deps;
}

function createUnit(root: Root, node: Node): Unit {
  const supply = supplyFor(node);
  const { page, slot } = slotFor(root, node, supply);
  const plain = isPlainCall(node);
  const unit: Unit = {
    node,
    root,
    page,
    slot,
    bit: 1 << slot,
    plain,
    keys: plain ? destructuredKeys(node) : undefined,
    instance: undefined,
    supply,
    deps: undefined,
    uses: 0,
    awaited: false,
  };
  if (node.recipe.pure) preset(unit);
  return unit;
}

function supplyFor({ lifetime, recipe, scope }: Node): Supply {
  if (lifetime === 'singleton') return supplySingleton;
  if (recipe.input) return supplyInput;
  return scope ? supplyNamed : supplyLocal;
}

function slotFor(root: Root, { lifetime }: Node, supply: Supply): Slot {
  if (supply === supplySingleton) return root.singletonSlot();
  if (supply === supplyInput) return { page: NOWHERE, slot: root.inputCount++ };
  return lifetime === 'scoped' ? root.scopedSlot() : { page: NOWHERE, slot: 0 };
}

/** A constant is ready from the start. The root must also know that it holds the values that go into one. */
function preset(unit: Unit): void {
  const { node, page, root } = unit;
  for (const leaf of node.args.flatMap(leavesOf)) if (leaf.kind === 'constant') hold(root.scope, leaf.value);
  if (!node.constant) return;
  unit.instance = page.values[unit.slot] = node.constant.value;
  page.ready |= unit.bit;
  depsOf(unit);
}

function supplySingleton(this: Unit, _: Scope, box: Box): Attempt | undefined {
  const { starting } = this.root;
  if (starting?.leaving && !isReady(this)) throw starting.refusal(this.node);
  return cached(this, stillOpen(this.root.scope), this.page, box);
}

function supplyNamed(this: Unit, scope: Scope, box: Box): Attempt | undefined {
  let owner = scope;
  // What a child container defines itself stays with the child, even if the named scope is outside it.
  while (owner.shape.name !== this.node.scope && owner !== this.root.scope) owner = owner.parent as Scope;
  return cached(this, stillOpen(owner), pageOf(owner, this.page), box);
}

function supplyInput(this: Unit, scope: Scope, box: Box): undefined {
  box.value = inputOf(scope, this);
}

/** A transient, or a service of whichever scope asks: the kinds that are built again and again. */
function supplyLocal(this: Unit, scope: Scope, box: Box): Attempt | undefined {
  if (++this.uses === HOT) {
    this.supply = this.root.compile?.(this) ?? this.supply;
    return this.supply(scope, box);
  }
  if (this.page !== NOWHERE) return cached(this, scope, pageOf(scope, this.page), box);
  const attempt = build(this, scope, box);
  return attempt && follow(this, scope, attempt);
}

function stillOpen(owner: Scope): Scope {
  if (owner.closed) throw disposed(owner);
  return owner;
}
