// The records that the rest of the runtime passes around. Types only.
import type { Outcome } from '../../definitions/records/types.ts';
import type { Failure } from '../../errors/disposal.ts';
import type { TenonError } from '../../errors/error.ts';
import type { Node, Plan } from '../../plan/graph/state.ts';
import type { Key } from '../../values/plain.ts';

/** The changing state of one container. The table and the plan never change. */
export interface Runtime {
  readonly plan: Plan;
  /** The runtime that a child, or a container made with `share`, gets singletons from. */
  readonly parent: Runtime | undefined;
  /** The root scope, which owns the singletons. */
  scope: Scope;
  /** The container as users hold it, for `asContainer`. */
  container: unknown;
  /** Whether a service has been given the container, or a handler has been built. Either can open scopes. */
  isInjected: boolean;
  /** Chooses the interpreter's getter for a node. It is a field, since an import would close a circle. */
  readonly getterFor: (node: Node) => Getter;
  codegen: boolean;
  readonly nextSingletonSlot: () => Slot;
  readonly nextScopedSlot: () => Slot;
  inputCount: number;
  /** The builders that give callbacks their services, by the callbacks' text. */
  readonly callbacks: Map<string, Builder>;
  /** The builders of the classes, functions and definitions that were passed to `build`. */
  readonly unregistered: WeakMap<object, Builder>;
  starting: Starting | undefined;
  phase: Phase;
  /** Lifecycles and tasks, which are told of each new phase. */
  watchers: Set<() => void> | undefined;
  /** Only under `run`, which then decides when the disposal begins. */
  host: StopListener | undefined;
  /** Makes the disposal go on without the disposer that it is waiting for. */
  passOver: (() => void) | undefined;
  /** The failures of disposers that nobody was waiting for. `dispose` reports them. */
  readonly failures: Failure[];
}

/**
 * How far a container has come. While it is `draining`, it has been told to stop, but still serves. It is `disposing`
 * in a rollback too, and can be started again after that.
 */
export type Phase = 'new' | 'starting' | 'ready' | 'draining' | 'disposing' | 'stopped';

/** Tells `run` that the application must stop. With a failed outcome, `why` is a sentence for the log. */
export type StopListener = (outcome: Outcome, why?: string) => void;

/** A call of `start` that is under way, or is still cleaning up. */
export interface Starting {
  readonly built: Builder[];
  /** The instances that the container owned before this start. A rollback leaves them alone. */
  readonly earlier: ReadonlySet<Owned>;
  failed: boolean;
  /** The singletons that are being disposed after a failure. Only their own disposers can still reach them. */
  leaving: Map<Builder, unknown> | undefined;
  result: Promise<void>;
  /** Never rejects. */
  over: Promise<void>;
}

/**
 * Holds the instances of one scope. Its fields start empty, so opening a scope costs the same in any
 * container.
 */
export interface Scope {
  readonly kind: ScopeKind;
  // Parents never point at children, so an abandoned scope is collected.
  readonly parent: Scope | undefined;
  /** While it is closing, only builds in flight and disposers can still resolve. */
  state: 'open' | 'closing' | 'closed';
  /** The values of the inputs, by the `slot` of each input's builder. */
  inputs: unknown[];
  /** Reads an input when it is first needed. The HTTP adapters use this. */
  readInput: ((name: Key) => unknown) | undefined;
  page: Page | undefined;
  /** The instances that it must dispose, in the order in which they were built. */
  owned: Owned[] | undefined;
  /**
   * Every instance that it has owned. At a root, also the values and the singletons. A factory that returns
   * one of these does not become its owner.
   */
  held: unknown[] | Set<unknown> | undefined;
  /** The latest of its builds in flight. The earlier ones are linked to it. */
  pending: Pending | undefined;
  /** Set once a service here, or in an inner scope, has a lazy or the live object. */
  lateReads: LateReads | undefined;
  /** Set once the scope has built a service with a commit step, or has been asked to commit. */
  commits: Commits | undefined;
  /** Is called when `commits` is made. */
  onCommitter: (() => void) | undefined;
  /** The services that it has got from named scopes around it. Kept only where something can commit. */
  borrowed: Set<Node> | undefined;
  /** The promise that `dispose` returns. Set by the first call. */
  disposal: Promise<void> | undefined;
  /** The service whose disposer is running. */
  disposing: Node | undefined;
}

/** The services that a scope must commit, and how far it has come. */
export interface Commits {
  /** The services that no commit has taken up yet, in the order in which they were built. */
  readonly waiting: Owned[];
  /** The services that have committed. */
  readonly done: Node[];
  /** The promise of the latest call of `commit`. */
  result: Promise<void> | undefined;
  /** The number of calls of `commit` that have not ended. */
  running: number;
  /** The commit step that is being awaited. */
  step: { readonly node: Node; giveUp(): void } | undefined;
  /** Other work that may have used one of the waiting services, and that failed. `who` names it in a message. */
  veto: { readonly node: Node; readonly who: string; readonly error: unknown } | undefined;
  /** Nothing commits after a failure. */
  failure: TenonError | undefined;
  /**
   * The instances that the scope owned at its latest successful commit. Their disposers hear of success,
   * whatever follows.
   */
  succeeded: readonly Owned[] | undefined;
}

/**
 * Shared by all scopes with the same chain of names, such as root → "tenant" → unnamed. A check that depends
 * only on those names is made once, here.
 */
export interface ScopeKind {
  readonly runtime: Runtime;
  readonly parent: ScopeKind | undefined;
  /** `undefined` at a root, where no scoped service can live. */
  readonly name: string | undefined;
  /** Whether it has a name, and still takes the inputs that name no scope. */
  readonly takesUnnamed: boolean;
  readonly inputs: readonly Builder[];
  /** A list for each name, because several modules may declare the same input. */
  readonly inputsByName: ReadonlyMap<Key, readonly Builder[]>;
  /** Its inputs, and those of the scopes around it. */
  readonly inputsInReach: ReadonlySet<Node>;
  /** The names that are known to resolve here. An object with no prototype is read faster than a `Map`. */
  readonly buildersByName: Record<string, Builder | undefined>;
  readonly buildersBySymbolOrClass: Map<unknown, Builder>;
  /** The nodes that are known to find every scope they need. */
  readonly fitting: WeakSet<Node>;
  readonly children: Map<string, ScopeKind>;
  /** The child that was asked for last, which is nearly always the next one too. */
  lastChild: ScopeKind | undefined;
}

/** An instance that a scope must commit or dispose. */
export interface Owned {
  readonly node: Node;
  readonly instance: unknown;
}

/** A value that a constructor or a factory was given, and the service that it came from, if any. */
export interface Given {
  readonly value: unknown;
  readonly source: Node | undefined;
}

/** Late reads change the order of disposal, so a scope records them. */
export interface LateReads {
  /** For each service, the services that it has read so far. */
  readonly edges: Map<Node, Set<Node>>;
  /** The services whose one instance has been disposed. */
  readonly gone: Set<Node>;
}

/**
 * Holds up to 30 instances. A scope gets a page only when it builds something on that page, so the cost of a
 * scope follows what it resolves, and not the number of definitions. Bits tell the state of each slot, because
 * any value, even `undefined`, can be a service.
 */
export interface Page {
  /** The empty page that stands for this one in every scope. */
  readonly template: Page | undefined;
  readonly next: Page | undefined;
  /** The instance in a slot that is ready, and the pending build in one that is waiting. */
  readonly values: unknown[];
  ready: number;
  /** The slots whose build has begun and has not failed. */
  begun: number;
}

export interface Slot {
  readonly page: Page;
  readonly slot: number;
}

/**
 * A node, made runnable. For a singleton, `page` holds the instance. For a scoped service, `page` is a
 * template, and each scope has its own copy.
 */
export interface Builder extends Slot {
  readonly node: Node;
  readonly runtime: Runtime;
  readonly bit: number;
  /** Whether making it is one call of its target, with no choice, driver, late read, `calls`, `init` or `commit`. */
  readonly isPlain: boolean;
  /**
   * Set if the target takes one object that holds exactly its dependencies: the keys of that object, in order.
   */
  readonly keys: readonly Key[] | undefined;
  /** A ready singleton, copied from its slot because reading it here is faster. */
  instance: unknown;
  /** The interpreter's getter at first. Generated code replaces it once the service is built often. */
  get: Getter;
  deps: readonly Builder[] | undefined;
  uses: number;
  /** Whether its own target or `init` has ever returned a promise. */
  isAsync: boolean;
  /**
   * Whether the factory may return a disposable element of a dependency. If so, tenon notes the elements
   * before each call.
   */
  notesCollections: boolean;
}

/** Gives the instance, building it if need be. Or it gives `WAITING`, and leaves the pending build with the caller. */
export type Getter = (this: Builder, scope: Scope, caller: Caller) => unknown;

/** One call from outside, such as of `resolve`. */
export interface Caller {
  /** The pending build behind the `WAITING` that a getter has just returned. */
  pending: Pending | undefined;
}

/** A build that has to wait: for its dependencies, or for a promise. */
export interface Pending {
  readonly caller: Caller;
  /** The late read that began it, so that a cycle is seen across an `await`. */
  readonly read: LateRead | undefined;
  readonly values: unknown[];
  /** How many of the values are still to come. */
  missing: number;
  resume: Resume;
  state: 'waiting' | 'ready' | 'failed';
  /** The instance, or the error. */
  result: unknown;
  firstDependant: Dependant | undefined;
  lastDependant: Dependant | undefined;
  callbacks: SettledCallback[] | undefined;

  // Once a scope has it among its builds in flight:
  builder: Builder | undefined;
  scope: Scope | undefined;
  page: Page | undefined;
  earlier: Pending | undefined;
  later: Pending | undefined;
}

/** `own` is the instance, or the error as it was thrown, before it got a path. */
export type SettledCallback = (settled: Pending, own: unknown) => void;

/** Goes on with a build once its values have come. Like a getter, it may give `WAITING`. */
export type Resume = (values: unknown[], scope: Scope, caller: Caller) => unknown;

/** A pending build that waits for another, to put its instance at `index` among its values. */
export interface Dependant {
  readonly pending: Pending;
  readonly index: number;
  readonly dependency: Pending;
  next: Dependant | undefined;
}

/** A call of a lazy or a read of the live object, with the one that led to it. */
export interface LateRead {
  readonly from: Node;
  readonly to: Node;
  readonly outer: LateRead | undefined;
  readonly depth: number;
}
