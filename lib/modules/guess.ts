// Guesses whether a module's default export is a class, a function or a value, and warns if the guess may be wrong.
import { toServiceName } from '../definitions/by-name.ts';
import { quote } from '../errors/words.ts';
import { isFunction } from '../schemas/data.ts';
import { isClass } from '../values/classes.ts';
import { isPlain, type Key } from '../values/plain.ts';

export interface Guess {
  readonly kind: 'class' | 'function' | 'value';
  /** Why the guess may be wrong, and the fix. */
  readonly warning?: string | undefined;
}

const SETS_A_FIELD = /\bthis\.[\w$]+\s*=[^=]|\.assign\(\s*this\b/;

export function guess(key: Key, exported: unknown): Guess {
  if (!isFunction(exported)) return { kind: 'value', warning: warningForValue(key, exported) };
  if (isClass(exported) || isOldClass(exported)) return { kind: 'class' };
  const mayBeClass = isOrdinary(exported) && SETS_A_FIELD.test(rawSourceOf(exported));
  const warning = `${quote(key)} is called as a function, but sets fields of "this".\n  Say which it is: as: 'class' or as: 'function'.`;
  return { kind: 'function', warning: mayBeClass ? warning : undefined };
}

const rawSourceOf = (target: object): string => Function.prototype.toString.call(target);

/** True for a function that is not an arrow, a method, an async function or a generator. */
const isOrdinary = (target: object): boolean => 'prototype' in target && !(Symbol.toStringTag in target);

/** True for a constructor that is written as a `function`: by hand, by a compiler for ES5, or by a test runner. */
function isOldClass(target: { name: string; prototype?: unknown; getMockImplementation?: unknown }): boolean {
  if (!isOrdinary(target)) return false;
  const prototype = target.prototype as object;
  if (!isPlain(prototype) || Reflect.ownKeys(prototype).some((name) => name !== 'constructor')) return true;
  const isCapitalised = /^[A-Z]/.test(target.name);
  if (isFunction(target.getMockImplementation)) {
    const standIn = target.getMockImplementation();
    return isFunction(standIn) ? isClass(standIn) || isOldClass(standIn) : isCapitalised;
  }
  const source = rawSourceOf(target);
  // A function without `return` cannot be a factory.
  if (!/\breturn\b|\[(native code|bytecode)]/.test(source)) return isCapitalised || /\bthis\b/.test(source);
  return isCapitalised && SETS_A_FIELD.test(source);
}

/** Warns about `module.exports = { UserService }`: the export is an object, but the class was most likely meant. */
function warningForValue(key: Key, exported: unknown): string | undefined {
  if (!isPlain(exported)) return undefined;
  const isMeant = (name: string, value: unknown): boolean =>
    isFunction(value) &&
    (isClass(value) ||
      isOldClass(value) ||
      toServiceName(name.replace(/^(create|make)(?=[A-Z])/, '')) === key);
  const fields: PropertyDescriptorMap = Object.getOwnPropertyDescriptors(exported);
  const name = Object.keys(fields).find((each) => isMeant(each, fields[each]?.value));
  return (
    name &&
    `${quote(key)} is loaded as a value: an object that holds ${quote(name)}, which is not built.\n  Make ${quote(name)} the default export, or export asValue(…) if the object is meant.`
  );
}
