// Reads the exports of a module as their author wrote them.
import { quote } from '../errors/words.ts';
import { type Fields, isObject } from '../values/plain.ts';

/** True for the `module.exports` of an ES module that was compiled to CommonJS. */
export const isCompiled = (value: unknown): value is Fields => isObject(value) && value.__esModule === true;

/** Undoes a compilation to CommonJS: Node puts all the exports of such a module under `default`. */
export const exportsOf = (module: Fields): Fields => (isCompiled(module.default) ? module.default : module);

export const namesIn = (exports: Fields): string[] =>
  Object.keys(exports).filter((name) => !['default', '__esModule', 'module.exports'].includes(name));

export function describeExports(names: readonly string[]): string {
  if (names.length === 0) return 'It has no named exports.';
  return `It exports ${names.slice(0, 10).map(quote).join(', ')}${names.length > 10 ? ' and more' : ''}.`;
}
