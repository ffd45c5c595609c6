// Finds the lifetime of a request in Koa, Hono and fetch, where only `handle` or the middleware can begin one.
import { Marks } from './marks.ts';
import { noScope, wrongRequest } from './members.ts';

/** How an adapter knows its requests, and what its messages say. */
interface Requests<Req> {
  is(request: Req): unknown;
  readonly expected: string;
  readonly ifWrong?: string;
  readonly ifNotBegun?: string;
}

export class Lifetimes<Req extends object, Lifetime> extends Marks<Lifetime> {
  readonly #requests: Requests<Req>;

  constructor(requests: Requests<Req>) {
    super();
    this.#requests = requests;
  }

  find(request: Req): Lifetime | undefined {
    const lifetime = this.get(request);
    if (lifetime || this.#requests.is(request)) return lifetime;
    throw wrongRequest(this.#requests.expected, request, this.#requests.ifWrong);
  }

  readonly of = (request: Req): Lifetime => {
    const lifetime = this.find(request);
    if (lifetime) return lifetime;
    throw noScope(
      this.#requests.ifNotBegun ?? 'Mount scopes.middleware before this code, or use scopes.handle.',
    );
  };
}
