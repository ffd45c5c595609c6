// What the reference interpreter knows about the commits of one scope.
import type { Service } from './graphs.ts';
import { leadsTo, type Place } from './rules.ts';
import type { Ending } from './scripts.ts';
import type { Transaction } from './transaction.ts';
import { held, type Instance, instancesIn, type World } from './world.ts';

/** A service that has a commit step, once its `init` has succeeded. It is `due` when a commit has taken it up. */
interface Unit {
  readonly service: Service;
  readonly instance: Instance;
  readonly transaction?: Transaction;
  state: 'open' | 'due' | 'committing' | 'committed';
}

interface Scope {
  readonly place: Place;
  /** Waits for the builds in flight. */
  idle(): Promise<void>;
  isBuilding(): boolean;
  owned(): readonly Instance[];
}

interface Request {
  readonly service: Service;
  readonly place: Place;
  given?: unknown;
}

const failureOf = (code: string) => Object.assign(new Error(code), { code });

export class Ledger {
  readonly #world: World;
  readonly #scope: Scope;
  /** This ledger and those of the scopes around it. */
  readonly #chain: readonly Ledger[];
  readonly #units: Unit[] = [];
  /** What this scope and the scopes inside it asked for. */
  readonly #requests: Request[] = [];
  /** What the inner scopes that failed had asked for, and all that they could reach by then. */
  readonly #failedInside: [readonly Request[], Set<Instance>][] = [];
  /** What the scope owned when its last successful commit began. */
  #safe?: Set<Instance>;
  #round?: Promise<void>;
  #failure?: Error;
  #isEnding = false;

  constructor(world: World, scope: Scope, outer?: Ledger) {
    this.#world = world;
    this.#scope = scope;
    this.#chain = [this, ...(outer ? outer.#chain : [])];
  }

  add(service: Service, instance: Instance, transaction?: Transaction): void {
    if (service.commit) this.#units.push({ service, instance, transaction, state: 'open' });
  }

  hasCommitted(test: (unit: Unit) => boolean): boolean {
    return this.#units.some((unit) => test(unit) && /^commit/.test(unit.state));
  }

  noteUse(service: Service, get: () => unknown): unknown {
    const request: Request = { service, place: this.#scope.place };
    for (const ledger of this.#chain) ledger.#requests.push(request);
    const note = (given: unknown) => Object.assign(request, { given });
    const value = get();
    value instanceof Promise ? value.then(note, () => {}) : note(value);
    return value;
  }

  commit(): Promise<void> {
    if (!this.#isEnding) return this.#nextRound();
    if (!this.#round || this.#hasNews()) throw failureOf('DISPOSED');
    return this.#round;
  }

  /** Waits for the commit under way, and gives its error. */
  async settled(): Promise<unknown> {
    return this.#round?.catch((error) => error);
  }

  /** Commits if `ending` allows it, and says what the disposers are to hear. */
  async end(ending: Ending) {
    const earlier = this.settled();
    this.#isEnding = true;
    const rollsBack = ending === 'leave' && this.#units.some(({ state }) => state === 'open');
    if (ending === 'fail' || rollsBack) this.#tellOwners();
    await earlier;
    await this.#scope.idle();
    if (ending === 'dispose' && this.#open().length > 0) await this.#nextRound().catch(() => {});
    const [failure, safe] = [this.#failure, this.#safe];
    const failed = !!failure || this.#open().length > 0 || (ending === 'fail' && !safe);
    if (failed) this.#tellOwners();
    return {
      failure,
      isNew: failure !== (await earlier),
      hearsFailure: (instance: Instance) => failed && !safe?.has(instance),
    };
  }

  /** Gives the errors of the rollbacks that failed. */
  async rollBack(): Promise<unknown[]> {
    const failures: unknown[] = [];
    for (const { transaction } of this.#units.toReversed())
      await transaction?.rollBack().catch((error) => failures.push(error));
    return failures;
  }

  #open(): Unit[] {
    return this.#units.filter(({ state }) => state === 'open' || state === 'due');
  }

  #hasNews(): boolean {
    return this.#scope.isBuilding() || this.#units.some(({ state }) => state === 'open');
  }

  #nextRound(): Promise<void> {
    if (!this.#round || (this.#hasNews() && !this.#failure)) this.#round = this.#roundAfter(this.#round);
    return this.#round;
  }

  async #roundAfter(earlier?: Promise<void>): Promise<void> {
    if (this.#scope.isBuilding()) await this.#scope.idle();
    const owned = new Set(this.#scope.owned());
    const due = this.#take(this.#units);
    try {
      await earlier;
      await this.#commitAll(new Set(due));
      this.#safe = owned;
    } catch {
      this.#failure ??= failureOf('COMMIT');
      this.#tellOwners();
      throw this.#failure;
    }
  }

  #take(units: readonly Unit[]): Unit[] {
    return units.filter(({ state }) => state === 'open').map((unit) => Object.assign(unit, { state: 'due' }));
  }

  async #commitAll(due: Set<Unit>): Promise<void> {
    this.#assertUnspoilt();
    while (due.size > 0) {
      this.#assertUnspoilt();
      const unit = this.#first([...due]);
      unit.state = 'committing';
      const step = unit.transaction
        ? unit.transaction.commit()
        : this.#world.commit(unit.service, unit.instance);
      await step;
      // What the service has come to use meanwhile commits with it. What it only could use may or may not.
      const used = held(unit.instance.got);
      for (const each of this.#take(this.#units.filter(({ instance }) => used.has(instance)))) due.add(each);
      if (
        this.#units.some(
          (each) => each.state === 'open' && leadsTo(this.#scope.place, unit.service, each.service),
        )
      )
        this.#world.undecided = true;
      unit.state = 'committed';
      due.delete(unit);
    }
  }

  /** The newest goes first. If a lazy or a late read makes an older one a dependant, only that pair's order is promised. */
  #first(units: readonly Unit[]): Unit {
    const needs = (one: Unit, other: Unit) =>
      one !== other &&
      ((other.service.handsOn === 'no' && held(one.instance.got).has(other.instance)) ||
        leadsTo(this.#scope.place, one.service, other.service, /direct|lazy/));
    const anyOlder = (test: typeof needs) =>
      units.some((one, i) => units.slice(i + 1).some((other) => test(one, other)));
    // A read of the live object that failed may count or not.
    if (
      anyOlder((one, other) => !needs(one, other) && leadsTo(this.#scope.place, one.service, other.service))
    )
      this.#world.undecided = true;
    if (!anyOlder(needs)) return units.at(-1) as Unit;
    const free = units.filter((unit) => !units.some((each) => needs(each, unit)));
    if (free.length !== 1) this.#world.undecided = true;
    return free[0] ?? (units[0] as Unit);
  }

  #tellOwners(): void {
    const reached = held(this.#requests.map(({ given }) => given));
    for (const outer of this.#chain.slice(1)) outer.#failedInside.push([[...this.#requests], reached]);
  }

  #assertUnspoilt(): void {
    const requests = this.#failedInside.flatMap(([each]) => each);
    // A service that was still being built when the scope failed is handed to its work all the same.
    const used = [
      ...this.#failedInside.flatMap(([, reached]) => [...reached]),
      ...instancesIn(requests.map(({ given }) => given)),
    ];
    if (this.#open().some(({ service, instance }) => service.handsOn === 'no' && used.includes(instance)))
      throw new Error('an inner scope failed');

    // If a scope asked for something that could lead to a commit step, but never got hold of that, it may count or not.
    const mayLead = ({ service, place }: Request) =>
      service.lifetime === 'tenant' &&
      [place, this.#scope.place].some((at) =>
        [...at.table.values()].some(
          (each) => each.commit && (each === service || leadsTo(at, service, each)),
        ),
      );
    if (requests.some(mayLead)) this.#world.undecided = true;
  }
}
