// A promise that is settled from outside. `Promise.withResolvers` needs Node 22.

export interface Deferred<Value = void> {
  readonly promise: Promise<Value>;
  resolve(value: Value): void;
  reject(error: unknown): void;
}

/** Its rejection is never an unhandled one, since whoever was to wait for it may have gone. */
export function defer<Value = void>(): Deferred<Value> {
  let settlers: Omit<Deferred<Value>, 'promise'> | undefined;
  const promise = new Promise<Value>((resolve, reject) => {
    settlers = { resolve, reject };
  });
  promise.catch(ignore);
  return { promise, ...(settlers as Omit<Deferred<Value>, 'promise'>) };
}

export function ignore(): void {}
