// A promise that is settled from outside. `Promise.withResolvers` needs Node 22.

export interface Deferred<Value = void> {
  readonly promise: Promise<Value>;
  resolve(value: Value): void;
  reject(error: unknown): void;
}

/** The promise never causes an unhandled rejection, because the code that was to wait for it may be gone. */
export function defer<Value = void>(): Deferred<Value> {
  let settlers: Omit<Deferred<Value>, 'promise'> | undefined;
  const promise = new Promise<Value>((resolve, reject) => {
    settlers = { resolve, reject };
  });
  promise.catch(ignore);
  return { promise, ...(settlers as Omit<Deferred<Value>, 'promise'>) };
}

export function ignore(): void {}
