// Applications to explore: a small shop written out, and layered ones of any size, with modules or without.
import { asExternal, asFunction, asInput, asValue, compose, createContainer, lazy } from 'tenon-di';

const needing = (names, options) =>
  asFunction(() => ({}), {
    args: names.map((name) => (typeof name === 'string' ? `#${name}` : name)),
    ...options,
  });
const scoped = (...names) => needing(names, { lifetime: 'scoped' });

/** Ten services. One name is misspelt, and tenon cannot tell what `plugins` reads. */
export const smallShop = () =>
  createContainer({
    config: asValue({ password: 'never-in-the-page' }),
    db: needing(['config']),
    mailer: needing(['config'], { tags: ['outbound'] }),
    user: asInput(),
    transaction: scoped('db'),
    orders: scoped('transaction', 'user'),
    receipt: needing(['orders'], { lifetime: 'transient' }),
    checkout: scoped('orders', 'receipt', lazy('#mailer')),
    newsletter: needing(['db', 'mialer']),
    plugins: asFunction((services) => Object.create(services)),
  });

const AREAS = `accounts catalogue pricing stock orders billing shipping reviews returns support search loyalty
  marketing suppliers warehouse tax fraud payouts gifts subscriptions reports audit content media partners
  quotes rentals repairs stores staff training travel events auctions leasing customs fleet energy claims legal`.split(
  /\s+/,
);
const THINGS = 'item note rule batch draft policy request schedule summary template limit history'.split(' ');
const SHARED = ['db', 'logger', 'cache', 'queue', 'config'];
const capital = (word) => word[0].toUpperCase() + word.slice(1);

/** The layers for one thing. `others` are the services of other things that it uses. */
const layersOf = (thing, others, isBusy) => ({
  [`${thing}Repository`]: needing(['db', 'logger', ...(isBusy ? ['cache'] : [])]),
  [`${thing}Service`]: needing([`${thing}Repository`, 'logger', ...others]),
  [`${thing}Controller`]: needing([`${thing}Service`, 'user', 'logger'], {
    lifetime: 'scoped',
    tags: ['route'],
  }),
  [thing + (isBusy ? 'Job' : 'Validator')]: isBusy
    ? needing([`${thing}Service`, 'queue'], { lifetime: 'transient' })
    : needing([`${thing}Repository`, 'config']),
});

/** About `size` services, in areas that use earlier areas. It has a captive, a forgotten name and an unsure service. */
export function largeShop(size, { modules }) {
  const areas = AREAS.slice(0, Math.min(AREAS.length, Math.round(size / 20)));
  const things = THINGS.slice(
    0,
    Math.max(1, Math.floor((size / areas.length - (modules ? 6 : 0)) / 4 + 0.5)),
  );
  const host = {
    config: asValue({}),
    logger: needing(['config']),
    db: needing(['config', 'logger']),
    cache: needing(['config']),
    queue: needing(['config', 'logger']),
    user: asInput(),
    newsletter: needing(['queue', 'mailer']),
    metrics: needing(['user', 'logger']),
    plugins: asFunction((services) => Object.create(services)),
  };
  const parts = {};
  areas.forEach((area, i) => {
    const nameOf = (owner, thing) => (modules && owner === area ? thing : owner + capital(thing));
    const used = [...new Set(i > 0 ? [areas[(i - 1) >> 1], areas[(i * 7) % Math.ceil(i / 3)]] : [])];
    const outside = used.map((other) => (modules ? `${other}.itemService` : `${other}ItemService`));
    const own = things.map((thing, j) =>
      layersOf(
        nameOf(area, thing),
        j > 0 ? [`${nameOf(area, things[(j - 1) >> 1])}Service`] : outside,
        j % 2 === 0,
      ),
    );
    const externals = modules ? [...SHARED, ...outside].map((name) => [name, asExternal()]) : [];
    parts[area] = Object.assign(Object.fromEntries(externals), ...own);
  });
  if (!modules) return createContainer(Object.assign(host, ...Object.values(parts)));
  const mounted = areas.map((area) => [area, createContainer({ user: asInput(), ...parts[area] })]);
  return compose(createContainer(host), Object.fromEntries(mounted));
}
