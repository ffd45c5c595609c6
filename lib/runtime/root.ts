import { NONE } from '../container/entry.ts';
import type { Options } from '../container/options.ts';
import type { Vocabulary } from '../definitions/kinds/kind.ts';
import { UNNAMED } from '../definitions/recipe.ts';
import type { Failure } from '../errors/disposal.ts';
import type { Node } from '../plan/node.ts';
import type { Plan, Planner } from '../plan/plan.ts';
import type { Compiler } from './compile.ts';
import type { Frame } from './deferred.ts';
import { slotMaker } from './page.ts';
import { newScope, type Owned, type Scope } from './scope.ts';
import { newShape } from './shape.ts';
import type { Unit } from './unit.ts';

/**
 * All that a container may use without its author importing anything for it. It is handed in, so that a bundler
 * keeps only what the edition in use mentions.
 */
export interface Edition extends Vocabulary, Planner {
  /** Without it, planning must refuse lazies and the live object. */
  readonly Frame?: typeof Frame;
  readonly compilerFor?: (options: Options) => Compiler | undefined;
}

/** The mutable side of one container. */
export interface Root {
  readonly plan: Plan;
  readonly edition: Edition;
  readonly parent: Root | undefined;
  /** The owner of its singletons. */
  scope: Scope;
  /** The units that give callbacks their services, by what the callbacks ask for. */
  readonly callbacks: Map<string, Unit>;
  readonly singletonSlot: ReturnType<typeof slotMaker>;
  readonly scopedSlot: ReturnType<typeof slotMaker>;
  inputCount: number;
  compile: Compiler | undefined;
  starting: Starting | undefined;
  /** From disposal that nobody was waiting for; `dispose` reports them. */
  readonly failures: Failure[];
}

/** A call of `start` that is under way, or is still cleaning up. */
export interface Starting {
  readonly built: Unit[];
  /** What the root owned before, which a failure leaves alone. */
  readonly earlier: ReadonlySet<Owned>;
  failed: boolean;
  /** The singletons that are being disposed after a failure. Only their own disposers can still reach them. */
  leaving: Map<Unit, unknown> | undefined;
  /** Why a singleton cannot be built for now, once it has failed. */
  refusal(node: Node): Error;
  result: Promise<void>;
  /** Never rejects. */
  over: Promise<void>;
}

export function createRoot(plan: Plan, edition: Edition, outer?: Scope, inputCount = 0): Root {
  const root: Root = {
    plan,
    edition,
    parent: outer?.shape.root,
    scope: undefined as never,
    callbacks: new Map(),
    singletonSlot: slotMaker(),
    scopedSlot: slotMaker(),
    inputCount,
    compile: edition.compilerFor?.(plan.table.options),
    starting: undefined,
    failures: [],
  };
  // The child of a scope is a scope too.
  const name = outer?.shape.name === undefined ? undefined : UNNAMED;
  root.scope = newScope(newShape(root, outer?.shape, name, NONE), outer);
  return root;
}
