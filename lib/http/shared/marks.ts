// Keeps one value on each request, under a key that no other adapter has.
// Not a WeakMap: a value that refers to its key keeps the whole request alive until a full collection.
export class Marks<Value> {
  readonly #key = Symbol('tenon');

  get(request: object | undefined): Value | undefined {
    return (request as Record<symbol, Value> | undefined)?.[this.#key];
  }

  set(request: object, value: Value): Value {
    (request as Record<symbol, Value>)[this.#key] = value;
    return value;
  }
}
