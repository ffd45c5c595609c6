import type { Outcome } from 'tenon-di';
import type { Edge, Fate, Service } from './graphs.ts';

export type Reader = (edge: Edge) => unknown;

/** What a service of a random graph is. It remembers what it was given and what was done to it. */
export class Instance {
  readonly service: Service;
  readonly serial: number;
  readonly got: [Edge, unknown][];
  readonly read: Reader;
  /** The places in the log at which it was made, its disposals began, and the last of them ended. */
  readonly born: number;
  readonly disposals: number[] = [];
  gone = Number.POSITIVE_INFINITY;
  /** The place in the log at which its `init`, if it has one, succeeded. */
  ready: number;
  /** Whether its disposer was told of a failure. Only a `dispose` function is told. */
  heardFailure?: boolean;

  constructor(world: World, service: Service, got: [Edge, unknown][], read: Reader) {
    this.service = service;
    this.got = got;
    this.read = read;
    this.serial = world.instances.push(this) - 1;
    this.born = world.note(`made ${this}`);
    this.ready = service.inits.length > 0 ? Number.POSITIVE_INFINITY : this.born;
  }

  toString(): string {
    return `s${this.service.id}#${this.serial}`;
  }
}

/** One run of a commit step, or one rollback of a transaction, with its places in the log. */
export interface Attempt {
  readonly service: Service;
  readonly instance: Instance;
  readonly began: number;
  ended?: number;
  succeeded?: boolean;
}

const classes = new WeakMap<Service, typeof Instance>();

/** Each service has a class of its own: a product of its dependency's class would be taken for a view of that. */
function classOf(service: Service): typeof Instance {
  if (!classes.has(service)) classes.set(service, class extends Instance {});
  return classes.get(service) as typeof Instance;
}

export const instancesIn = (value: unknown): Instance[] =>
  [value].flat(Number.POSITIVE_INFINITY).filter((each) => each instanceof Instance);

/** `from` and what it holds at any depth, as far as `passes` lets through. */
export function held(from: unknown, passes = (_: Instance) => true): Set<Instance> {
  const found = new Set(instancesIn(from).filter(passes));
  for (const { got } of found) for (const each of instancesIn(got).filter(passes)) found.add(each);
  return found;
}

const SYMBOLS = { symbol: Symbol.dispose, off: Symbol.dispose, asyncSymbol: Symbol.asyncDispose };

/** The message of the error with which a script fails a scope. */
export const FAILURE = 'the work failed';

export const quiet = (): Promise<void> => new Promise(setImmediate);

/** The user code of one run: constructors, inits and disposers that fail or wait as their fates say. */
export class World {
  readonly log: string[] = [];
  readonly instances: Instance[] = [];
  /** Every call of a constructor or factory. */
  readonly calls: Service[] = [];
  /** Everything that a lazy or the live object gave. */
  readonly reads: [from: Service, Edge, unknown][] = [];
  /** What a choice chose by, and what a transient factory let go of by handing on something else. */
  readonly dropped: unknown[] = [];
  /** The services with a commit step, in the order in which their builds ended. */
  readonly committers: Service[] = [];
  readonly commits: Attempt[] = [];
  readonly rollbacks: Attempt[] = [];
  step = 0;
  /** Set by the reference interpreter when it meets a choice that the manual leaves open. */
  undecided = false;
  /** While true, nothing fails or waits. */
  calm = false;
  #gates: [Service, () => void][] = [];

  note(event: string): number {
    return this.log.push(event);
  }

  /** A value or an input. */
  given(service: Service): Instance {
    return this.#make(service, [], () => undefined);
  }

  build(service: Service, read: Reader): unknown {
    this.calls.push(service);
    this.note(`call s${service.id}`);
    const got: [Edge, unknown][] = [];
    const noting: Reader = (edge) => {
      const value = read(edge);
      got.push([edge, value]);
      if (edge.how !== 'direct') this.reads.push([service, edge, value]);
      return value;
    };
    const take = (when: Edge['when']) => service.edges.filter((edge) => edge.when === when).forEach(noting);
    take('first');
    return this.#undergo(service, service.builds, service.kind === 'function', () => {
      take('last');
      const handed = handedOn(service, got);
      if (handed && service.lifetime === 'transient') this.dropped.push(got);
      if (service.commit && service.inits.length === 0) this.committers.push(service);
      return handed ?? this.#make(service, got, noting);
    });
  }

  init(instance: Instance): unknown {
    this.note(`init ${instance}`);
    return this.#undergo(instance.service, instance.service.inits, true, () => {
      instance.ready = this.log.length;
      if (instance.service.commit) this.committers.push(instance.service);
    });
  }

  /** `service` is not the instance's own if its factory handed on a dependency. */
  commit(service: Service, instance: Instance): unknown {
    const { fates = [], reads } = service.commit ?? {};
    const attempt = this.#attempt(this.commits, 'commit', service, instance);
    return attempt(() => {
      if (reads) service.edges.filter(({ when }) => when === 'later').forEach(instance.read);
      return this.undergo(service, fates);
    });
  }

  rollBack(instance: Instance): unknown {
    const { service } = instance;
    const attempt = this.#attempt(this.rollbacks, 'rollback', service, instance);
    return attempt(() => this.undergo(service, service.disposals));
  }

  /** Any other piece of user code. */
  undergo(service: Service, fates: readonly Fate[]): unknown {
    return this.#undergo(service, fates, true, () => undefined);
  }

  /** Ends when the script releases `service`. */
  delay(service: Service): Promise<void> {
    return new Promise<void>((open) => this.#gates.push([service, open]));
  }

  dispose(instance: Instance, outcome?: Outcome): unknown {
    const { service } = instance;
    if (service.disposer === 'function') instance.heardFailure = outcome?.failed;
    instance.disposals.push(this.note(`dispose ${instance}${instance.heardFailure ? ' as failed' : ''}`));
    instance.gone = this.log.length;
    const result = this.undergo(service, service.disposals);
    if (!(result instanceof Promise)) return result;
    instance.gone = Number.POSITIVE_INFINITY;
    return result.finally(() => {
      instance.gone = this.note(`disposed ${instance}`);
    });
  }

  release(pick: number): void {
    const waiting = [...new Set(this.#gates.map(([{ id }]) => id))].sort((a, b) => a - b);
    const opened = this.#gates.filter(([{ id }]) => id === waiting[pick % waiting.length]);
    this.#gates = this.#gates.filter((gate) => !opened.includes(gate));
    for (const [, open] of opened) open();
  }

  async settle(): Promise<void> {
    await quiet();
    for (let round = 0; this.#gates.length > 0; round++) {
      if (round > 5000) throw new Error('The work never ends.');
      this.release(0);
      await quiet();
    }
  }

  #make(service: Service, got: [Edge, unknown][], read: Reader): Instance {
    const instance = new (classOf(service))(this, service, got, read);
    const symbol = SYMBOLS[service.disposer as keyof typeof SYMBOLS];
    const close = () => this.dispose(instance);
    Object.defineProperty(instance, 'pick', {
      get: () => {
        this.dropped.push(instance);
        return 0;
      },
    });
    const save = () => this.commit(service, instance);
    return Object.assign(instance, { close, save }, symbol && { [symbol]: close });
  }

  #attempt(list: Attempt[], verb: string, service: Service, instance: Instance) {
    const attempt: Attempt = { service, instance, began: this.note(`${verb} s${service.id} on ${instance}`) };
    list.push(attempt);
    const end = (succeeded: boolean) =>
      void Object.assign(attempt, {
        succeeded,
        ended: this.note(`${succeeded ? 'done' : 'failed'}: ${verb} ${instance}`),
      });
    const fail = (error: unknown) => {
      end(false);
      throw error;
    };
    return (work: () => unknown): unknown => {
      try {
        const result = work();
        return result instanceof Promise ? result.then(() => end(true), fail) : end(true);
      } catch (error) {
        return fail(error);
      }
    };
  }

  #undergo(service: Service, fates: readonly Fate[], canWait: boolean, finish: () => unknown): unknown {
    const fate = this.calm ? 'ok' : fates[this.step % fates.length];
    const end = () => {
      if (fate === 'throw' || fate === 'reject') throw new Error(`s${service.id} failed`);
      return finish();
    };
    if (!canWait || fate === 'ok' || fate === 'throw') return end();
    return this.delay(service).then(end);
  }
}

/** Leaves out what no container could recognise: a transient that nobody owns and that was not an argument. */
function handedOn({ handsOn, disposer }: Service, [first]: [Edge, unknown][]): Instance | undefined {
  if (handsOn === 'no' || !first) return undefined;
  const [edge, value] = first;
  const given = instancesIn(
    [value]
      .flat()
      .slice(0, 1)
      .filter((each) => !Array.isArray(each)),
  )[0];
  if (edge.how !== 'direct') return given?.service.lifetime === 'transient' ? undefined : given;
  if (handsOn === 'given') return given;
  const [inner, nested] = given?.got[0] ?? [];
  if (inner?.how !== 'direct' || !(nested instanceof Instance)) return undefined;
  const unowned = nested.service.lifetime === 'transient' && /none|off/.test(nested.service.disposer);
  return unowned && (nested.service.disposer === 'off' || /function|method/.test(disposer))
    ? undefined
    : nested;
}
