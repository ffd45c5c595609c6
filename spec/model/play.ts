import { type Graph, outline, type Service } from './graphs.ts';
import { chainOf, kindFor, type Place, reachedBy } from './rules.ts';
import { type Ending, isEnding, type Step } from './scripts.ts';
import { Instance, instancesIn, quiet, World } from './world.ts';

/** What tenon and the reference interpreter both offer. */
export interface System {
  /** Gives a promise only if `withScope` refuses. */
  open(place: Place): Promise<unknown> | undefined;
  resolve(place: Place, id: number): unknown;
  resolveAsync(place: Place, id: number): Promise<unknown>;
  start(place: Place, signal: AbortSignal): Promise<void>;
  commit(place: Place): Promise<void>;
  end(place: Place, ending: Ending): Promise<void>;
}

/** One call that a script made, and how it ended. */
export interface Call {
  readonly move: Step['move'];
  readonly place: Place;
  readonly id?: number;
  readonly began: number;
  ended?: number;
  value?: unknown;
  error?: Error & { code?: string; path?: unknown[] };
}

export const nth = <T>(items: readonly T[], pick: number): T | undefined => items[pick % items.length];

/** Plays moves against one system, and keeps the record. */
export class Run {
  readonly world = new World();
  readonly calls: Call[] = [];
  readonly places: Place[] = [];
  readonly root: Place;
  readonly #graph: Graph;
  readonly #system: System;
  readonly #pauses: number[] = [];
  readonly #starts: AbortController[] = [];

  constructor(graph: Graph, create: (world: World) => System) {
    this.#graph = graph;
    this.#system = create(this.world);
    const table = new Map(graph.services.map((service) => [service.id, service]));
    this.root = { kind: 'root', table, defines: graph.services };
    this.#system.open(this.root);
    this.places.push(this.root);
  }

  /** The instances that callers can get at, in an order that does not depend on when they were made. */
  visible(): Instance[] {
    const found = new Set(instancesIn(this.calls.map(({ value }) => value)));
    for (const { got } of found) for (const each of instancesIn(got)) found.add(each);
    return [...found];
  }

  /** Makes one move. Low numbers pick the newest place and the topmost service, which reach the most. */
  move(
    { move, pick, ...step }: Omit<Step, 'haste'>,
    place = nth((step.inOpenScope ? this.#openScopes() : this.places).toReversed(), step.place) as Place,
  ) {
    const system = this.#system;
    const call = (run: () => unknown, id?: number) => this.#call({ move, place, id }, run);
    if (move === 'resolve' || move === 'resolveAsync') {
      const id = nth([...place.table.keys()].reverse(), pick) as number;
      call(() => system[move](place, id), id);
    } else if (move === 'start') {
      const controller = new AbortController();
      this.#starts.push(controller);
      call(() => system.start(place, controller.signal));
    } else if (move === 'abort') nth(this.#starts.toReversed(), pick)?.abort(new Error('aborted'));
    else if (move === 'commit') call(() => system.commit(place));
    else if (isEnding(move)) call(() => system.end(place, move));
    else if (move === 'release') this.world.release(pick);
    else if (move === 'read') {
      const reads = this.visible().flatMap(({ service, read }) =>
        service.edges.filter(({ when }) => when === 'later').map((edge) => () => read(edge)),
      );
      if (reads.length > 0) call(nth(reads, pick) as () => unknown);
    } else if (!/settle|call|stop/.test(move)) {
      const below =
        move === 'child'
          ? this.#childOf(place, pick)
          : move === 'share'
            ? this.#borrowerOf(place, pick)
            : this.#scopeOf(place, move, pick);
      call(() => system.open(below) ?? void this.places.push(below));
    }
  }

  async play(step: Step, place?: Place): Promise<void> {
    this.world.step++;
    this.move(step, place);
    if (step.move === 'settle') await this.world.settle();
    else if (step.haste === 0) await quiet();
    if (step.move === 'settle' || step.haste === 0) this.#pauses.push(this.world.log.length);
    for (let i = 1; i < step.haste; i++) await null;
  }

  /** Whether all work came to rest between two places in the log. */
  wasQuietBetween(first: number, second: number): boolean {
    return this.#pauses.some((at) => first <= at && at < second);
  }

  /** Disposes every place, each after those below it. */
  async finish(): Promise<void> {
    await this.world.settle();
    for (const place of this.places.toReversed()) {
      this.move({ move: 'dispose', place: 0, pick: 0 }, place);
      await this.world.settle();
    }
  }

  #openScopes(): Place[] {
    const ended = this.calls.filter(({ move }) => isEnding(move)).map(({ place }) => place);
    const open = this.places.slice(1).filter((place) => !chainOf(place).some((each) => ended.includes(each)));
    return open.length > 0 ? open : this.places;
  }

  #childOf(parent: Place, pick: number): Place {
    const spare = nth(this.#graph.spares, pick);
    const defines: Service[] = spare ? [{ ...spare }] : [];
    const table = new Map([...parent.table, ...defines.map((service) => [service.id, service] as const)]);
    return { parent, table, defines, kind: parent.kind === 'root' ? 'root' : 'child of scope' };
  }

  #borrowerOf(place: Place, pick: number): Place {
    const lender = chainOf(place).find(({ kind }) => kind === 'root') as Place;
    const { defines: changes = [], ...child } = this.#childOf(lender, pick);
    return { ...child, changes, defines: reachedBy(changes, lender, child.table) };
  }

  #scopeOf(parent: Place, move: Step['move'], pick: number): Place {
    const kind = /tenant/i.test(move) ? 'tenant' : 'request';
    // A named scope may take the inputs that name no scope, too.
    const takes = (input: Service) => kindFor(input) === kind || (move === 'withTenant' && pick % 2 === 1);
    const wanted = [...parent.table.values()].filter(
      (service) => move !== 'scopeWithoutInputs' && service.kind === 'input' && takes(service),
    );
    const inputs = new Map(wanted.map((service) => [service, this.world.given(service)]));
    return { parent, table: parent.table, kind, inputs, managed: move.startsWith('with') };
  }

  #call(what: Pick<Call, 'move' | 'place' | 'id'>, run: () => unknown): void {
    const name = `${this.calls.length}: ${what.move} ${what.id ?? ''} at ${this.places.indexOf(what.place)}`;
    const call: Call = { ...what, began: this.world.note(`> ${name}`) };
    this.calls.push(call);
    const succeed = (value: unknown) => {
      Object.assign(call, { value, ended: this.world.note(`< ${name} gives ${instancesIn(value)}`) });
    };
    const fail = (error: Call['error']) => {
      const said = [error?.code, error?.path?.map(String), error?.message].join(' ');
      Object.assign(call, { error, ended: this.world.note(`< ${name} fails ${said}`) });
    };
    try {
      const result = run();
      result instanceof Promise ? result.then(succeed, fail) : succeed(result);
    } catch (error) {
      fail(error as Error);
    }
  }
}

/** Runs `check`, and adds the graph and the logs to its failure. Fails too if a rejection went unhandled. */
export async function explained(
  graph: Graph,
  runs: readonly Run[],
  check: () => Promise<void>,
): Promise<void> {
  const unhandled: unknown[] = [];
  const listener = (reason: unknown) => unhandled.push(reason);
  process.on('unhandledRejection', listener);
  try {
    await check();
    if (unhandled.length > 0) throw new Error(`A rejection went unhandled: ${unhandled[0]}`);
  } catch (error) {
    const lines = [...graph.services.map(outline), ...graph.spares.map((each) => `spare ${outline(each)}`)];
    const logs = runs.map(({ world }) => world.log.slice(-80).join('\n'));
    throw new Error([(error as Error).message, lines.join('\n'), ...logs].join('\n---\n'), { cause: error });
  } finally {
    process.off('unhandledRejection', listener);
  }
}

const show = (value: unknown): string =>
  Array.isArray(value) ? `[${value.map(show)}]` : value instanceof Instance ? String(value) : typeof value;

/** Every call of user code and every result, in order, and then what each instance was given. */
export const record = ({ world, calls }: Run): string[] => [
  ...world.log,
  ...calls.map(({ value, error }) => `${show(value)} ${error?.cause}`),
  ...world.instances.map((each) => `${each} has ${show(each.got.map(([, value]) => value))}`),
];
