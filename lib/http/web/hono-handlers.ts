// Lets a scope see the plain Hono handlers that come after its middleware. `next` alone does not: middleware such as
// `timeout` returns while a handler still runs, and Hono answers an error before any middleware hears of it.
import type { Context, Next } from 'hono';
import { isThenable } from '../../values/plain.ts';
import type { RequestLifetime } from '../shared/lifetime.ts';

type HonoHandler = (c: Context, next: Next) => unknown;
/** The router's own record of a route. Every request that matches the route is given the same one. */
type Route = [handler: HonoHandler, description: unknown];

/** Gives a function that wraps, once each, the handlers that a request has yet to reach. */
export function handlerWatcher(
  lifetimeOf: (c: Context) => RequestLifetime<Context> | undefined,
): (c: Context) => void {
  const seen = new WeakSet<Route>();
  const watched =
    (handler: HonoHandler): HonoHandler =>
    (c, next) => {
      const lifetime = lifetimeOf(c);
      return lifetime && !lifetime.isOver ? attend(lifetime, handler, c, next) : handler(c, next);
    };
  return (c) => {
    const matches = matchesOf(c);
    for (let i = c.req.routeIndex + 1; i < matches.length; i++) {
      const route = matches[i]?.[0];
      if (typeof route?.[0] !== 'function' || seen.has(route)) continue;
      seen.add(route);
      route[0] = watched(route[0]);
    }
  };
}

let matchKey: symbol | undefined;

/** Hono keeps the matches under a symbol that it does not export. Where that is not found, nothing is wrapped. */
function matchesOf({ req }: Context): readonly (readonly [Route])[] {
  const holdsMatches = (key: symbol | undefined): boolean => Array.isArray(key && Reflect.get(req, key)?.[0]);
  if (!holdsMatches(matchKey))
    matchKey = Object.getOwnPropertySymbols(Object.getPrototypeOf(req)).find(holdsMatches);
  return matchKey ? Reflect.get(req, matchKey)[0] : [];
}

function attend(lifetime: RequestLifetime<Context>, handler: HonoHandler, c: Context, next: Next): unknown {
  const resolve = (result: unknown): unknown => {
    lifetime.release();
    return result;
  };
  const reject = (thrown: unknown): never => {
    const error = lifetime.present(thrown);
    lifetime.release();
    throw error;
  };
  lifetime.retain();
  let result: unknown;
  try {
    result = handler(c, next);
  } catch (thrown) {
    return reject(thrown);
  }
  return isThenable(result) ? result.then(resolve, reject) : resolve(result);
}
