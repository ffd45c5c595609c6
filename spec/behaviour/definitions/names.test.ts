import { buildSync } from 'esbuild';
import {
  asAlias,
  asExternal,
  asFunction,
  asValue,
  byName,
  check,
  compose,
  createChild,
  createContainer,
  merge,
  override,
  register,
  resolve,
  wrap,
} from 'tenon-di';
import { expect, it } from 'vitest';

const [{ text: code }] = buildSync({
  stdin: { contents: 'export class Repo { static open() { return new Repo(); } }' },
  bundle: true,
  format: 'esm',
  write: false,
}).outputFiles;
const { Repo: Renamed } = await import(`data:text/javascript,${encodeURIComponent(code)}`);

it('finds a class that esbuild renamed under both names', () => {
  expect(Renamed.name).toBe('_Repo');
  const app = createContainer({ ...byName([Renamed]), orders: asFunction(({ repo }) => repo) });
  const repo = resolve(app, Renamed);
  for (const key of ['repo', '_repo', 'orders']) expect(resolve(app, key)).toBe(repo);
});

it('leaves the plain name to another class or a later definition', () => {
  class Repo {}
  expect(resolve(createContainer(byName([Renamed, Repo])), 'repo')).toBeInstanceOf(Repo);
  expect(resolve(createContainer({ ...byName([Renamed]), repo: asAlias('#_repo') }), 'repo')).toBeInstanceOf(
    Renamed,
  );
});

const own = { repo: asValue('own') };
const named = { ...byName([Renamed]), orders: asFunction((repo) => repo, { lifetime: 'transient' }) };

it.each([
  ['spread before', () => createContainer({ ...own, ...named })],
  ['spread after', () => createContainer({ ...named, ...own })],
  ['registered before', () => register(createContainer(own), named)],
  ['registered after', () => register(createContainer(named), own)],
  ['merged before', () => merge(createContainer(own), createContainer(named))],
  ['merged after', () => merge(createContainer(named), createContainer(own))],
  ['in a parent', () => createChild(createContainer(own), named)],
  ['in a child', () => createChild(createContainer(named), own)],
])("prefers a program's own service, %s", (_, make) => {
  const app = make();
  expect([resolve(app, 'repo'), resolve(app, 'orders')]).toEqual(['own', 'own']);
  expect(resolve(app, '_repo')).toBeInstanceOf(Renamed);
});

it('keeps the plain name through override, wrap and compose', () => {
  const app = createContainer(named, { strict: true });
  expect(() => check(app)).not.toThrow();
  expect(resolve(override(app, { _repo: asValue('fake') }), 'orders')).toBe('fake');
  expect(
    resolve(
      wrap(app, 'repo', () => 'wrapped'),
      'orders',
    ),
  ).toBe('wrapped');
  const host = compose(createContainer(), { shop: app });
  for (const key of ['shop.repo', 'shop.orders']) expect(resolve(host, key)).toBeInstanceOf(Renamed);
});

it('fills an external with the renamed class only if no container around it has that name', () => {
  const shop = compose(createContainer(named), { inner: createContainer({ repo: asExternal() }) });
  expect(resolve(shop, 'inner.repo')).toBeInstanceOf(Renamed);
  expect(resolve(compose(createContainer(own), { shop }), 'shop.inner.repo')).toBe('own');
});

it('overrides a renamed class by its plain name, and lets no child shadow it behind a singleton', () => {
  const app = createContainer({ ...named, report: asFunction(({ repo }) => repo) });
  expect(resolve(override(app, own), 'report')).toBe('own');
  expect(() => createChild(app, own)).toThrow(expect.objectContaining({ code: 'CAPTIVE' }));
});
