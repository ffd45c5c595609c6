import {
  asContainer,
  asData,
  asFunction,
  asLifecycle,
  asTask,
  asTransaction,
  asValue,
  createContainer,
  merge,
  register,
  tagged,
} from 'tenon-di';
import { ConfigSchema } from './config.ts';
import { checkDatabase, closeDatabase, openDatabase, transact } from './database.ts';
import { checkLifecycle, createHealth } from './health.ts';
import { createLog } from './log.ts';
import { receipts } from './receipts/module.ts';
import { sales } from './sales/module.ts';
import { serve } from './server.ts';
import { openShops, type PerShop } from './shops.ts';
import { tour } from './tour.ts';

const settings = {
  port: process.env.PORT,
  dataDir: process.env.DATA_DIR,
  staysUp: process.argv.includes('--serve'),
};

const base = createContainer(
  {
    config: asData(settings, { schema: ConfigSchema }),
    print: asValue((line: string) => console.log(line)),
    db: asFunction(openDatabase, { dispose: closeDatabase }),
    dbCheck: asFunction(checkDatabase, { tags: ['health'] }),
  },
  { strict: true },
);

// This only describes the wiring. Nothing is built until `run` or a test asks for it.
export default register(merge(base, sales, receipts), {
  log: asFunction(createLog, { lifetime: 'scoped' }),
  tx: asTransaction(transact),

  lifecycle: asLifecycle(),
  lifecycleCheck: asFunction(checkLifecycle, { tags: ['health'] }),
  health: asFunction(createHealth, { args: [tagged('health')] }),

  // What needs `app` starts last and stops first: the server, then the jobs, then the pool of shops.
  app: asContainer<PerShop, 'user'>(),
  shops: asFunction(openShops),
  server: asFunction(serve),
  tour: asTask(tour),
});
