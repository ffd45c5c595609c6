// Finds the file that a path in a config means, in the same way on every system.
import { readdir, stat } from 'node:fs/promises';
import { basename, dirname, extname, join, parse, resolve } from 'node:path';
import { quote, suggest } from '../../errors/words.ts';
import { EXTENSIONS } from '../../modules/file-kinds.ts';
import { displayPath, fileError, isInside } from './paths.ts';

/**
 * Finds the file that `written` names, starting from the folder `base`. Throws LOAD with the reason if there is none.
 */
export type Locate = (base: string, written: string) => Promise<string>;

// macOS stores `é` as a letter and a separate accent, but editors write it as one character.
const toNfc = (name: string): string => name.normalize('NFC');
const folded = (name: string): string => toNfc(name).toLowerCase();

const statOf = (path: string) => stat(path).catch(() => undefined);

/** A locator caches the listing of each folder, so create a new one for each load. */
export function createLocator(): Locate {
  const listings = new Map<string, Map<string, string[]>>();

  async function list(folder: string): Promise<Map<string, string[]>> {
    let listing = listings.get(folder);
    if (listing) return listing;
    listing = new Map();
    for (const name of await readdir(folder).catch(() => [])) {
      listing.set(folded(name), [...(listing.get(folded(name)) ?? []), name]);
    }
    listings.set(folder, listing);
    return listing;
  }

  /** `path` as the disk spells it. This reads listings, because `stat` ignores letter case on macOS and Windows. */
  async function onDisk(base: string, path: string): Promise<string> {
    if (isInside(path, base) || dirname(path) === path) return path;
    const [folder, name] = [await onDisk(base, dirname(path)), basename(path)];
    const alike = (await list(folder)).get(folded(name)) ?? [];
    if (alike.includes(name)) return join(folder, name);
    return join(folder, alike.find((each) => toNfc(each) === toNfc(name)) ?? alike[0] ?? name);
  }

  async function absence(base: string, path: string): Promise<Error> {
    const found = await statOf(path);
    if (found?.isDirectory()) return fileError(path, 'This is a folder, with no index file in it.');
    if (found) return fileError(path, 'This is not a regular file.');
    const names = [...(await list(await onDisk(base, dirname(path)))).values()].flat();
    const spellings = extname(path) ? names : names.map((name) => parse(name).name);
    return fileError(path, 'There is no such file.', suggest(basename(path), spellings));
  }

  return async (base, written) => {
    const path = resolve(base, written);
    let miscased: string | undefined;
    for (const candidate of candidatesFor(path)) {
      const real = await onDisk(base, candidate);
      if (!(await statOf(real))?.isFile()) continue;
      if (toNfc(real) === toNfc(candidate)) return real;
      miscased ??= real;
    }
    if (!miscased) throw await absence(base, path);
    const what = `The real file is ${quote(displayPath(miscased))}, which differs in letter case.`;
    throw fileError(path, what, 'Write the name as it is on disk, so that it loads on Linux too.');
  };
}

function candidatesFor(path: string): string[] {
  const extended = EXTENSIONS.map((extension) => path + extension);
  const indexes = EXTENSIONS.map((extension) => join(path, `index${extension}`));
  return extname(path) ? [path, ...extended, ...indexes] : [...extended, path, ...indexes];
}
