import { buildSync } from 'esbuild';
import { asAlias, asFunction, byName, createContainer, resolve } from 'tenon-di';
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
