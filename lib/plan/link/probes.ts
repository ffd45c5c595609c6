// The names that other code asks any object for, and that the live object must not mistake for services.
import type { Key } from '../../values/plain.ts';

/** What awaits, prints or renders an object asks it for these. They never resolve, even if they are defined. */
export const isNeverRead = (name: Key): boolean =>
  name === 'then' || name === 'toJSON' || name === '$$typeof';

const PROBE =
  /^(?:asymmetricMatch|nodeType|tagName|hasAttribute|length|inspect|_isMockFunction|(?:__v_|@@__IMMUTABLE_).*)$/;

/** What the language, test runners and reactive libraries ask for. These are `undefined` unless they are defined. */
export const isProbe = (name: Key): boolean => typeof name === 'symbol' || PROBE.test(name);
