// The names that other code asks any object for, and that the live object must not mistake for services.
import type { Key } from '../../values/plain.ts';

/** `await`, `JSON.stringify` and React ask any object for these names. They never resolve, even if they are defined. */
export const isNeverRead = (name: Key): boolean =>
  name === 'then' || name === 'toJSON' || name === '$$typeof';

const PROBE =
  /^(?:asymmetricMatch|nodeType|tagName|hasAttribute|length|inspect|_isMockFunction|(?:__v_|@@__IMMUTABLE_).*)$/;

/**
 * Names that the language, test runners and reactive libraries ask for. They give `undefined` unless they are defined.
 */
export const isProbe = (name: Key): boolean => typeof name === 'symbol' || PROBE.test(name);
