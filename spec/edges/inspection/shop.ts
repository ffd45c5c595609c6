import {
  asChoice,
  asClass,
  asData,
  asExternal,
  asFunction,
  asInput,
  compose,
  createContainer,
  lazy,
} from 'tenon-di';

/** A service that needs exactly `args`. */
export const needing = (args: unknown[], options = {}) => asFunction(() => ({}), { args, ...options });

/** Two modules under a host, with every look that a diagram has, and three mistakes. */
export function brokenShop() {
  const billing = createContainer({
    user: asInput(),
    db: asExternal(),
    ledger: needing(['#db'], { private: true }),
    invoices: needing(['#ledger', '#user', '#number', '#taxes'], { lifetime: 'scoped' }),
    number: needing([], { lifetime: 'transient' }),
  });
  const catalogue = createContainer({
    db: asExternal(),
    products: needing(['#db', lazy('#search')]),
    search: needing(['#products']),
  });
  const host = createContainer({
    config: asData({ mail: 'smtp' }),
    tenant: asInput({ scope: 'tenant' }),
    db: needing(['#config']),
    mailer: asChoice('#config.mail', { smtp: asClass(class Smtp {}), fake: asClass(class Fake {}) }),
    checkout: needing(['#billing.invoices', '#catalogue.products', '#mailer', '#tenant'], {
      lifetime: 'scoped',
    }),
    report: needing(['#user', '#billing.ledger']),
  });
  return compose(host, { billing, catalogue });
}
