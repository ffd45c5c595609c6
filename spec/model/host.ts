// Plays a script against an application, and is the user code of its handlers, workers and tasks.
import { runInThisContext } from 'node:vm';
import type { Lifecycle, Outcome } from 'tenon-di';
import type { Edge, Graph, Service } from './graphs.ts';
import { type Call, nth, Run } from './play.ts';
import type { Step } from './scripts.ts';
import { define, plainNames, subject } from './subject.ts';
import { tenon } from './tenon.ts';
import { FAILURE, type Instance, type World } from './world.ts';

type Fields = Record<string, unknown>;
type Handler = (inputs: Fields) => Promise<unknown>;

/** One call of a handler. The numbers are places in the log. */
export interface Job {
  readonly service: Service;
  readonly began: number;
  /** Whether a dependant of the handler made the call, and had not been disposed. */
  readonly isOwed: boolean;
  /** What the handler's function was given, each time it ran. */
  readonly runs: unknown[][];
  /** What that function returned or threw. */
  body?: { readonly value?: unknown; readonly error?: unknown };
  ended?: number;
  value?: unknown;
  error?: Call['error'];
}

export interface Task {
  readonly service: Service;
  readonly given: readonly unknown[];
  readonly began: number;
  signalled?: number;
  ended?: number;
  /** What it threw, unless that was the reason of its signal. */
  error?: unknown;
}

/** A function that destructures `keys`, for tenon to read. */
const destructuring = (keys: readonly string[], body: (given: Fields, context: never) => unknown) => {
  const parameters = `{ ${keys} }${body.length > 1 ? ', context' : ''}`;
  return runInThisContext(`(body) => (${parameters}) => body(${parameters})`)(body);
};

const reading = (given: Fields) => (edge: Edge) => given[plainNames(edge.to) as string];

export class Host {
  readonly run: Run;
  readonly jobs: Job[] = [];
  readonly tasks: Task[] = [];
  /** Each call of `stop`, with its place in the log. */
  readonly stops: { began: number; failed: boolean }[] = [];
  lifecycle!: Lifecycle;
  readonly #services: readonly Service[];
  readonly #workers: Instance[] = [];
  /** Workers whose build began during a stop or a rollback. Their handlers may have closed already. */
  readonly #late = new Set<Instance>();

  constructor(graph: Graph) {
    this.#services = graph.services;
    const { scope } = graph.services.find(({ role }) => role === 'handler') as Service;
    this.run = new Run(
      graph,
      subject({}, plainNames, {
        define: (service, world) => this.#define(service, world),
        more: { job: tenon.asInput({ scope }), lifecycle: tenon.asLifecycle() },
        created: (app) => {
          this.lifecycle = tenon.resolve(app, 'lifecycle') as Lifecycle;
        },
      }),
    );
  }

  async play(step: Step): Promise<void> {
    const { move, pick } = step;
    if (move === 'call') {
      const worker = nth(this.#workers.toReversed(), pick);
      if (worker)
        this.#callAll(worker.service, worker.read, worker.disposals.length === 0 && !this.#late.has(worker));
    } else if (move === 'stop') {
      const failed = pick % 2 === 1;
      this.stops.push({ began: this.run.world.note(`stop${failed ? ' with an error' : ''}`), failed });
      this.lifecycle.stop(failed ? new Error(FAILURE) : undefined);
    }
    await this.run.play(step);
  }

  #define(service: Service, world: World): unknown {
    const keys = service.edges.map(({ to }) => plainNames(to) as string);
    if (service.role === 'handler') {
      const work = destructuring([...keys, 'job'], (given) => this.#work(service, given));
      return tenon.asHandler(work, { scope: service.scope });
    }
    if (service.role === 'task')
      return tenon.asTask(
        destructuring(keys, (given, { signal }) => this.#background(service, given, signal)),
      );
    if (service.role !== 'worker') return define(service, world, plainNames);

    const open = async (given: Fields) => {
      const isLate = this.lifecycle.state === 'stopping';
      const worker = (await world.build(service, reading(given))) as Instance;
      this.#workers.push(worker);
      if (isLate) this.#late.add(worker);
      return worker;
    };
    // It takes one last job as it closes, and does not wait for that.
    const dispose = async (worker: Instance, outcome: Outcome) => {
      try {
        await world.dispose(worker, outcome);
      } finally {
        this.#callAll(service, worker.read, !this.#late.has(worker));
      }
    };
    return tenon.asFunction(destructuring(keys, open), { dispose });
  }

  /** Calls each handler that `caller` depends on. Never rejects. */
  #callAll(caller: Service, read: (edge: Edge) => unknown, isOwed: boolean): Promise<unknown> {
    const edges = caller.edges.filter(({ to }) => this.#services[to]?.role === 'handler');
    return Promise.all(
      edges.map((edge) => this.#call(this.#services[edge.to] as Service, read(edge) as Handler, isOwed)),
    );
  }

  async #call(service: Service, handler: Handler, isOwed: boolean): Promise<void> {
    const { world } = this.run;
    const name = `job ${this.jobs.length} of s${service.id}`;
    const job: Job = { service, isOwed, runs: [], began: world.note(`> ${name}`) };
    this.jobs.push(job);
    const inputs = this.#services
      .filter(({ kind }) => kind === 'input')
      .map((input) => [plainNames(input.id), world.given(input)]);
    try {
      job.value = await handler({ ...Object.fromEntries(inputs), job });
    } catch (error) {
      job.error = error as Error;
    }
    job.ended = world.note(
      `< ${name} ${job.error ? `fails ${job.error.code} ${job.error.message}` : 'succeeds'}`,
    );
  }

  async #work(service: Service, given: Fields): Promise<unknown> {
    const job = given.job as Job;
    job.runs.push(service.edges.map(reading(given)));
    try {
      const value = await this.run.world.build(service, reading(given));
      await this.#callAll(service, reading(given), true);
      job.body = { value };
      return value;
    } catch (error) {
      job.body = { error };
      throw error;
    }
  }

  /** Does some work, waits for its signal, and then does some more. Either piece may be slow or fail. */
  async #background(service: Service, given: Fields, signal: AbortSignal): Promise<void> {
    const { world } = this.run;
    const task: Task = {
      service,
      given: Object.values(given),
      began: world.note(`task s${service.id} begins`),
    };
    this.tasks.push(task);
    const told = new Promise<void>((wake) => {
      const hear = () => {
        task.signalled = world.note(`task s${service.id} is signalled`);
        wake();
      };
      signal.aborted ? hear() : signal.addEventListener('abort', hear);
    });
    try {
      await world.build(service, reading(given));
      await this.#callAll(service, reading(given), true);
      await told;
      await world.undergo(service, service.disposals);
      await this.#callAll(service, reading(given), true);
    } catch (error) {
      task.error = error;
      throw error;
    } finally {
      task.ended = world.note(`task s${service.id} ${task.error ? 'throws' : 'ends'}`);
    }
    if (service.id % 2 === 0) signal.throwIfAborted();
  }
}
