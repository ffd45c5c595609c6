// The text of a generated function, and the values that it refers to. Of a user's text it holds only keys, quoted.
import type { Key } from '../../values/plain.ts';

let serial = 0;

export class Script {
  readonly #constants: unknown[] = [];

  /** The name, such as `c3`, by which the text reaches `value`. */
  name(value: unknown): string {
    const place = this.#constants.findIndex((each) => Object.is(each, value));
    return `c${place < 0 ? this.#constants.push(value) - 1 : place}`;
  }

  call(target: unknown, ...args: string[]): string {
    return `${this.name(target)}(${args})`;
  }

  /** A key in an object literal. A quoted `__proto__` would set the prototype; a computed one does not. */
  key(key: Key): string {
    return typeof key === 'symbol' || key === '__proto__' ? `[${this.name(key)}]` : JSON.stringify(key);
  }

  /** What `body` returns; nothing if the host refuses to generate code. */
  run<Result>(body: string): Result | undefined {
    try {
      // The serial keeps V8 from sharing one set of type feedback among functions with the same text.
      const names = this.#constants.map((_, i) => `c${i}`).join();
      return new Function(names, `"use strict";${serial++};${body}`)(...this.#constants);
    } catch {
      return undefined;
    }
  }
}
