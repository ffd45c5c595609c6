import { EventEmitter, on } from 'node:events';
import { asClass, asExternal, asFunction, asInput, createContainer, type Outcome } from 'tenon-di';

interface Prices {
  of(product: string): number;
}
type Log = (line: string) => void;

class Ledger extends EventEmitter {
  total = 0;
}

type AccountParts = { user: string; prices: Prices; ledger: Ledger; log: Log };

function openAccount({ user, prices, ledger, log }: AccountParts) {
  log(`${user}: account opened`);
  return {
    buy(product: string) {
      const invoice = { user, product, cents: prices.of(product) };
      ledger.total += invoice.cents;
      ledger.emit(`invoice:${user}`, invoice);
      return invoice;
    },
    /** This user's invoices, as they are written. */
    watch: (signal: AbortSignal) => on(ledger, `invoice:${user}`, { signal }),
    close: ({ failed }: Outcome) => log(`${user}: account closed${failed ? ', unfinished' : ''}`),
  };
}

// Billing knows nothing of the catalogue. It states what it needs, and its host fills the holes.
export const billing = createContainer({
  user: asInput<string>(),
  prices: asExternal<Prices>({ interface: { methods: ['of'] } }),
  log: asExternal<Log>(),
  ledger: asClass(Ledger, { private: true }),
  account: asFunction(openAccount, {
    lifetime: 'scoped',
    dispose: (account, outcome) => account.close(outcome),
  }),
  status: asFunction(({ ledger }: { ledger: Ledger }) => `${ledger.total} cents billed`, {
    lifetime: 'transient',
    tags: ['status'],
  }),
});
