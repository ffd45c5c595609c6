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

  constructor(world: World, service: Service, got: [Edge, unknown][], read: Reader) {
    this.service = service;
    this.got = got;
    this.read = read;
    this.serial = world.instances.push(this) - 1;
    this.born = world.note(`made ${this}`);
  }

  toString(): string {
    return `s${this.service.id}#${this.serial}`;
  }
}

const classes = new WeakMap<Service, typeof Instance>();

/** Each service has a class of its own: a product of its dependency's class would be taken for a view of that. */
function classOf(service: Service): typeof Instance {
  if (!classes.has(service)) classes.set(service, class extends Instance {});
  return classes.get(service) as typeof Instance;
}

export const instancesIn = (value: unknown): Instance[] =>
  [value].flat(Number.POSITIVE_INFINITY).filter((each) => each instanceof Instance);

const SYMBOLS = { symbol: Symbol.dispose, off: Symbol.dispose, asyncSymbol: Symbol.asyncDispose };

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
  step = 0;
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
      return handed ?? this.#make(service, got, noting);
    });
  }

  init(instance: Instance): unknown {
    this.note(`init ${instance}`);
    return this.#undergo(instance.service, instance.service.inits, true, () => undefined);
  }

  dispose(instance: Instance): unknown {
    const { service } = instance;
    instance.disposals.push(this.note(`dispose ${instance}`));
    instance.gone = this.log.length;
    const result = this.#undergo(service, service.disposals, true, () => undefined);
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
    return Object.assign(instance, { close }, symbol && { [symbol]: close });
  }

  #undergo(service: Service, fates: readonly Fate[], canWait: boolean, finish: () => unknown): unknown {
    const fate = this.calm ? 'ok' : fates[this.step % fates.length];
    const end = () => {
      if (fate === 'throw' || fate === 'reject') throw new Error(`s${service.id} failed`);
      return finish();
    };
    if (!canWait || fate === 'ok' || fate === 'throw') return end();
    return new Promise<void>((open) => this.#gates.push([service, open])).then(end);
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
