// The state that all requests of one adapter share: its checked arguments, and the count of open requests.

import type { Callable } from '../../definitions/records/recipe.ts';
import { failure, type Problem, problemsOf, TenonError } from '../../errors/error.ts';
import { reportLate } from '../../errors/report.ts';
import { quote, typeOf } from '../../errors/words.ts';
import type { Container } from '../../types/public/container.ts';
import { LONGEST_DELAY } from '../../values/limits.ts';
import { entriesOf, type Fields, type Key } from '../../values/plain.ts';
import {
  BOOLEAN,
  checkArguments,
  checkHandler,
  checkOptions,
  FUNCTION,
  isNearAService,
  NAME,
  openLazily,
  RECORD,
  rule,
  type Scope,
} from './core.ts';
import { OpenRequests } from './open-requests.ts';
import type { Picker, ProviderContext, ScopesOptions } from './types.ts';

type Provider<Req> = (request: Req, context: ProviderContext) => unknown;
type AdapterOptions<Req> = ScopesOptions<Container, Req, string>;

const isDelay = (value: unknown): boolean =>
  typeof value === 'number' && value >= 0 && value <= LONGEST_DELAY;

export class Adapter<Req> {
  readonly open = new OpenRequests();
  readonly pick: Picker<Container, Req>;
  readonly providers: Readonly<Record<Key, Provider<Req>>>;
  readonly around: ((scope: Container, run: () => unknown) => unknown) | undefined;
  readonly failed: AdapterOptions<Req>['failed'];
  readonly name: string | undefined;
  readonly unwrap: boolean;
  readonly graceMs: number;
  readonly waitUntil: AdapterOptions<Req>['waitUntil'];
  readonly #onError: AdapterOptions<Req>['onError'];
  /** Stands for every request's scope in checks. There is none if the container depends on the request. */
  readonly #sample: Scope | undefined;

  constructor(caller: string, app: unknown, inputs: unknown = {}, options: unknown = {}) {
    checkArguments(caller, { inputs }, { inputs: RECORD });
    checkOptions(caller, options, {
      onError: FUNCTION,
      around: FUNCTION,
      failed: FUNCTION,
      name: NAME,
      unwrap: BOOLEAN,
      graceMs: rule(isDelay, `a number from 0 to ${LONGEST_DELAY}`),
      waitUntil: FUNCTION,
    });
    const { onError, around, failed, name, unwrap, graceMs, waitUntil } = options as AdapterOptions<Req>;
    this.#onError = onError;
    this.around = around as Adapter<Req>['around'];
    this.failed = failed;
    this.name = name;
    this.unwrap = unwrap === true;
    this.graceMs = graceMs ?? 30_000;
    this.waitUntil = waitUntil;
    this.providers = toProviders(inputs as Fields);
    if (typeof app === 'function') this.pick = app as Picker<Container, Req>;
    else {
      this.pick = () => app as Container;
      this.#sample = openLazily(app as Container, this.providers, name, () => undefined);
    }
  }

  /** Reports a handler's wrong wiring where its route is defined, not at its first request. */
  check(handler: Callable): void {
    checkArguments('handle', { handler }, { handler: FUNCTION });
    try {
      if (this.#sample) checkHandler(this.#sample, handler);
    } catch (error) {
      throw error instanceof TenonError
        ? new TenonError(problemsOf(error).map((each) => withOrderHint(each, this.#sample as Scope)))
        : error;
    }
  }

  report(error: unknown, request: Req): Promise<void> {
    return reportLate(this.#onError, error, request);
  }
}

/** A missing name that is not close to the name of any service was most likely meant for the request. */
function withOrderHint(found: Problem, scope: Scope): Problem {
  if (found.code !== 'MISSING' || found.path.length > 2 || isNearAService(scope, found.path.at(-1) as Key))
    return found;
  const hint = 'The first parameter of a handler gets services. The request comes second.';
  return { ...found, message: found.message.replace(/\n|$/, (end) => `\n  ${hint}${end}`) };
}

function toProviders<Req>(inputs: Fields): Record<Key, Provider<Req>> {
  const given = entriesOf(inputs).filter(([, provider]) => provider !== undefined);
  for (const [name, provider] of given) {
    if (typeof provider === 'function') continue;
    const what = `The input ${quote(name)} needs a function that reads it from a request, not ${typeOf(provider)}.`;
    throw failure('INPUT', [name], what);
  }
  // With no prototype, an input called `toString` has no provider unless it was given one.
  return Object.setPrototypeOf(Object.fromEntries(given), null);
}
