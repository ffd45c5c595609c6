// The text of a generated function, and the values that it refers to. The only user's text in it is keys, in
// quotes.
import type { Key } from '../../values/plain.ts';

const MOST_PARAMETERS = 60_000;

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

  /** What `body` returns. Nothing if the host forbids code generation, or allows no function with so many parameters. */
  run<Result>(body: string): Result | undefined {
    if (this.#constants.length > MOST_PARAMETERS) return undefined;
    const names = this.#constants.map((_, i) => `c${i}`).join();
    // The serial keeps V8 from sharing one set of type feedback among functions with the same text.
    return toFunction(names, `"use strict";${serial++};${body}`)?.(...this.#constants);
  }
}

function toFunction(parameters: string, body: string): ((...args: unknown[]) => never) | undefined {
  try {
    return new Function(parameters, body) as () => never;
  } catch (error) {
    // Hosts refuse with an EvalError or a TypeError. A SyntaxError is a fault of the compiler, and must be seen.
    if ((error as Error).name === 'SyntaxError') throw error;
    return undefined;
  }
}
