import type { Use } from 'tenon-di';
import type { Service } from './graphs.ts';
import type { Instance, Reader, World } from './world.ts';

/** The `open` of a transaction: a database library, with the flaw that `service` names. */
export async function transact(
  world: World,
  service: Service,
  read: Reader,
  use: Use<Instance>,
): Promise<void> {
  async function run(instance: Instance): Promise<void> {
    try {
      await use(instance);
    } catch (error) {
      await world.rollBack(instance);
      throw error;
    }
    await world.commit(service, instance);
  }

  const flaw = world.calm ? 'sound' : service.commit?.by;
  if (flaw === 'never calls') return;
  const instance = (await world.build(service, read)) as Instance;
  const running = run(instance);
  if (flaw === 'does not wait') return void running.catch(() => {});
  // It hides the failure of its second attempt, so only tenon can tell the caller.
  if (flaw === 'retries') return running.catch(() => run(world.given(service)).catch(() => {}));
  if (flaw !== 'gives up') return running;
  const timeout = world.delay(service).then(() => Promise.reject(new Error(`s${service.id} timed out`)));
  return Promise.race([running, timeout]);
}
