// The kinds of file that can be loaded.

/** The extensions that a path may leave out, in the order they are tried. `.js` precedes `.json`, as in `require`. */
export const EXTENSIONS = ['.js', '.json', '.jsonc', '.cjs', '.mjs', '.ts', '.cts', '.mts', '.jsx', '.tsx'];

export const isJson = (path: string): boolean => /\.jsonc?$/i.test(path);

export const isScript = (path: string): boolean => /\.([cm]?[jt]s|[jt]sx)$/.test(path);

/** True for the files that a compiler writes beside a module: declarations and source maps. */
export const isByProduct = (path: string): boolean => /\.(d\.[cm]?ts|map)$/.test(path);
