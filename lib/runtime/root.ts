import { NONE } from '../container/entry.ts';
import { UNNAMED } from '../definitions/recipe.ts';
import type { Failure } from '../errors/disposal.ts';
import type { Plan } from '../plan/plan.ts';
import { slotMaker } from './page.ts';
import { newScope, type Owned, type Scope } from './scope.ts';
import { newShape } from './shape.ts';
import type { Unit } from './unit.ts';

/** The mutable side of one container. */
export interface Root {
  readonly plan: Plan;
  readonly parent: Root | undefined;
  /** The owner of its singletons. */
  scope: Scope;
  /** The units that give callbacks their services, by what the callbacks ask for. */
  readonly callbacks: Map<string, Unit>;
  readonly singletonSlot: ReturnType<typeof slotMaker>;
  readonly scopedSlot: ReturnType<typeof slotMaker>;
  inputCount: number;
  /** Whether hot services are compiled. */
  codegen: boolean;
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
  result: Promise<void>;
  /** Never rejects. */
  over: Promise<void>;
}

export function createRoot(plan: Plan, outer?: Scope, inputCount = 0): Root {
  const { codegen = onServer() } = plan.table.options;
  const root: Root = {
    plan,
    parent: outer?.shape.root,
    scope: undefined as never,
    callbacks: new Map(),
    singletonSlot: slotMaker(),
    scopedSlot: slotMaker(),
    inputCount,
    codegen,
    starting: undefined,
    failures: [],
  };
  // The child of a scope is a scope too.
  const name = outer?.shape.name === undefined ? undefined : UNNAMED;
  root.scope = newScope(newShape(root, outer?.shape, name, NONE), outer);
  return root;
}

/** Node, Bun and Deno all claim a Node version. A page must not even try, or its security policy reports it. */
function onServer(): boolean {
  const { process, document } = globalThis as {
    process?: { versions?: { node?: string } };
    document?: unknown;
  };
  return Boolean(process?.versions?.node) && !document;
}
