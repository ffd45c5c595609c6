// The records that the rest of the runtime passes around. Types only.
import type { Outcome } from '../../definitions/records/types.ts';
import type { Failure } from '../../errors/disposal.ts';
import type { TenonError } from '../../errors/error.ts';
import type { Node, Plan } from '../../plan/graph/state.ts';
import type { Key } from '../../values/plain.ts';

/** The side of one container that changes. */
export interface Runtime {
  readonly plan: Plan;
  /** The runtime that a child, or a container made with `share`, gets singletons from. */
  readonly parent: Runtime | undefined;
  /** The root scope, which owns the singletons. */
  scope: Scope;
  /** The container as users hold it, for `asContainer`. */
  container: unknown;
  /** Whether any service has been given that, or opens scopes of it as a handler does. */
  isInjected: boolean;
  /** The interpreter's way to get a node. It is handed in, since the interpreter comes back here for builders. */
  readonly getterFor: (node: Node) => Getter;
  codegen: boolean;
  readonly nextSingletonSlot: () => Slot;
  readonly nextScopedSlot: () => Slot;
  inputCount: number;
  /** The builders that give callbacks their services, by the callbacks' text. */
  readonly callbacks: Map<string, Builder>;
  /** The builders of what `build` has been given. */
  readonly unregistered: WeakMap<object, Builder>;
  starting: Starting | undefined;
  phase: Phase;
  /** Lifecycles and tasks, which are told of each new phase. */
  watchers: Set<() => void> | undefined;
  /** Only under `run`, which then decides when the disposal begins. */
  host: Host | undefined;
  /** Makes the disposal go on without the disposer that it is waiting for. */
  passOver: (() => void) | undefined;
  /** From disposal that nobody was waiting for; `dispose` reports them. */
  readonly failures: Failure[];
}

/**
 * How far a container has come. While it is `draining`, it has been told to stop, but still serves. It is `disposing`
 * in a rollback too, and can be started again after that.
 */
export type Phase = 'new' | 'starting' | 'ready' | 'draining' | 'disposing' | 'stopped';

/** Is told that the application is to stop. `why` is a sentence, if the outcome is a failure. */
export type Host = (outcome: Outcome, why?: string) => void;

/** A call of `start` that is under way, or is still cleaning up. */
export interface Starting {
  readonly built: Builder[];
  /** What the container owned before, which a failure leaves alone. */
  readonly earlier: ReadonlySet<Owned>;
  failed: boolean;
  /** The singletons that are being disposed after a failure. Only their own disposers can still reach them. */
  leaving: Map<Builder, unknown> | undefined;
  result: Promise<void>;
  /** Never rejects. */
  over: Promise<void>;
}

/** Where instances live. All but the first fields start empty, so opening one costs the same in any container. */
export interface Scope {
  readonly kind: ScopeKind;
  // Parents never point at children, so an abandoned scope is collected.
  readonly parent: Scope | undefined;
  /** While it is closing, only builds in flight and disposers can still resolve. */
  state: 'open' | 'closing' | 'closed';
  /** By the `slot` of each input's builder. */
  inputs: unknown[];
  /** Gives an input that is only read when it is first needed. */
  readInput: ((name: Key) => unknown) | undefined;
  page: Page | undefined;
  /** In the order in which they were built. */
  owned: Owned[] | undefined;
  /** All that it has owned and, at a root, its values and singletons: a factory that returns one does not own it. */
  held: unknown[] | Set<unknown> | undefined;
  /** The latest of its builds in flight. */
  pending: Pending | undefined;
  /** Only once something here, or in a scope below, has a lazy or the live object. */
  lateReads: LateReads | undefined;
  /** Only once it has built a service with a commit step, or has been asked to commit. */
  commits: Commits | undefined;
  /** Is called when `commits` is made. */
  onCommitter: (() => void) | undefined;
  /** The services that it has got from named scopes around it. Kept only where something can commit. */
  borrowed: Set<Node> | undefined;
  /** What `dispose` returns, once it has been called. */
  disposal: Promise<void> | undefined;
  /** The service whose disposer is running. */
  disposing: Node | undefined;
}

/** What a scope has to commit, and how far it has come. */
export interface Commits {
  /** The services that no commit has taken up yet, in the order in which they were built. */
  readonly waiting: Owned[];
  /** The services that have committed. */
  readonly done: Node[];
  /** The latest call of `commit`. */
  result: Promise<void> | undefined;
  /** How many such calls have not ended. */
  running: number;
  /** The commit step that is being awaited. */
  step: { readonly node: Node; giveUp(): void } | undefined;
  /** Other work that may have used one of the waiting services, and that failed. `who` names it in a message. */
  veto: { readonly node: Node; readonly who: string; readonly error: unknown } | undefined;
  /** Nothing commits after a failure. */
  failure: TenonError | undefined;
  /** What the scope owned at its latest successful commit. Those disposers hear of success, whatever follows. */
  succeeded: readonly Owned[] | undefined;
}

/** What all scopes with the same chain of names have in common. Whatever is checked here is checked once. */
export interface ScopeKind {
  readonly runtime: Runtime;
  readonly parent: ScopeKind | undefined;
  /** Nothing at a root, where no scoped service can live. */
  readonly name: string | undefined;
  /** Whether it has a name, and still takes the inputs that name no scope. */
  readonly takesUnnamed: boolean;
  readonly inputs: readonly Builder[];
  /** Modules may each declare an input of one name. */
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

/** Something that a target got, and the service that it came from, if it came from one. */
export interface Given {
  readonly value: unknown;
  readonly source: Node | undefined;
}

/** What disposal must know where services can resolve others after they were built. */
export interface LateReads {
  /** What each has read so far. */
  readonly edges: Map<Node, Set<Node>>;
  /** The services whose one instance has been disposed. */
  readonly gone: Set<Node>;
}

/**
 * A run of slots for instances. A scope gets a page only when it builds something on it, so its cost follows what
 * it resolves and not the number of definitions. The state is kept in bits, since any value can be a service.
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

/** A node, made runnable. A singleton has a page of its runtime's, and a scoped service has a template. */
export interface Builder extends Slot {
  readonly node: Node;
  readonly runtime: Runtime;
  readonly bit: number;
  /** Whether making it is one call of its target, with no choice, driver, late read, `calls`, `init` or `commit`. */
  readonly isPlain: boolean;
  /** The keys of the one object that it takes, if that holds just its dependencies, in their order. */
  readonly keys: readonly Key[] | undefined;
  /** A copy of a ready singleton, three loads nearer than its slot. */
  instance: unknown;
  /** The interpreter's at first, and generated code once it is hot. */
  get: Getter;
  deps: readonly Builder[] | undefined;
  uses: number;
  /** Whether its own target or `init` has ever returned a promise. */
  isAsync: boolean;
  /** Whether it may return a disposable element of a collection, so that what those hold is noted before each call. */
  notesCollections: boolean;
}

/** Gives the instance, building it if need be. Or it gives `WAITING`, and leaves the pending build with the caller. */
export type Getter = (this: Builder, scope: Scope, caller: Caller) => unknown;

/** One call from outside, such as of `resolve`. */
export interface Caller {
  /** What the latest `WAITING` stands for. */
  pending: Pending | undefined;
}

/** A build that has to wait: for its dependencies, or for a promise. */
export interface Pending {
  readonly caller: Caller;
  /** The late read that began it, so that a cycle is seen across an `await`. */
  readonly read: Read | undefined;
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

/** `own` is the result before a failure got its path. */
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
export interface Read {
  readonly from: Node;
  readonly to: Node;
  readonly outer: Read | undefined;
  readonly depth: number;
}
