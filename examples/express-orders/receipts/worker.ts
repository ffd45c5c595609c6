import { resolve, withScope } from 'tenon-di';
import type { Check } from '../health.ts';
import type { Order } from '../sales/order-repository.ts';
import type { Shops } from '../shops.ts';
import type { User } from '../user.ts';

interface Job {
  readonly shopId: string;
  readonly user: User;
  readonly order: Order;
}

/** Sends receipts in the background, one at a time. A real queue would outlast the process. */
export class Worker {
  backlog = 0;
  readonly #shops: Shops;
  #last: Promise<unknown> = Promise.resolve();

  constructor({ shops }: { shops: Shops }) {
    this.#shops = shops;
  }

  add(job: Job): void {
    this.backlog++;
    this.#last = this.#last
      .then(() => this.#run(job))
      .catch((error) => console.error(error))
      .finally(() => this.backlog--);
  }

  /** Waits for every job that has been added. */
  async finish(): Promise<void> {
    await this.#last;
  }

  /** Like a request, a job has a scope of its own inside its shop's. */
  #run({ shopId, user, order }: Job): Promise<void> {
    return this.#shops.use(shopId, (shop) =>
      withScope(shop, { user }, (scope) => resolve(scope, 'sendReceipt')(order)),
    );
  }
}

export function checkWorker({ worker }: { worker: Worker }): Check {
  return { name: 'receipts', passes: async () => worker.backlog < 50 };
}
