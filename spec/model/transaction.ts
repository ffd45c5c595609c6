// How the reference interpreter drives a library that takes a callback.
import type { Service } from './graphs.ts';
import { transact } from './libraries.ts';
import type { Instance, Reader, World } from './world.ts';

export interface Transaction {
  readonly value: Promise<Instance>;
  commit(): Promise<void>;
  rollBack(): Promise<void>;
}

const ROLL_BACK = new Error('roll back');

function deferred<T>() {
  let ends!: { resolve(value: T): void; reject(error: unknown): void };
  const promise = new Promise<T>((resolve, reject) => {
    ends = { resolve, reject };
  });
  promise.catch(() => {});
  return { promise, ...ends };
}

export function begin(world: World, service: Service, read: Reader): Transaction {
  const [value, verdict] = [deferred<Instance>(), deferred<void>()];
  let uses = 0;
  let isOver = false;
  let isCommitting = false;
  const opened = transact(world, service, read, (instance) => {
    if (++uses > 1) return Promise.reject(ROLL_BACK);
    value.resolve(instance);
    return verdict.promise;
  });
  const over = (error: unknown) => {
    isOver = true;
    value.reject(error ?? new Error('use was not called'));
  };
  opened.then(over, over);

  return {
    value: value.promise,
    async commit() {
      if (isOver) throw new Error('the library gave up');
      isCommitting = true;
      verdict.resolve();
      await opened;
      if (uses > 1) throw new Error('the library tried again');
    },
    async rollBack() {
      if (isCommitting) return;
      verdict.reject(ROLL_BACK);
      if (isOver) return;
      await opened.catch((error) => error === ROLL_BACK || Promise.reject(error));
    },
  };
}
