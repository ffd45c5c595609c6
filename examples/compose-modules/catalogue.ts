import { asClass, asFunction, asInput, createContainer } from 'tenon-di';

class Shelf {
  readonly cents = new Map([
    ['chisel', 2400],
    ['mallet', 1800],
  ]);
}

/** The prices that one user sees. */
class Prices {
  readonly #shelf: Shelf;
  readonly #rate: number;

  constructor({ shelf, user }: { shelf: Shelf; user: string }) {
    this.#shelf = shelf;
    this.#rate = user === 'guest' ? 1 : 0.9;
  }

  of(product: string): number {
    const cents = this.#shelf.cents.get(product);
    if (cents === undefined) throw new Error(`There is no ${product} on the shelf.`);
    return Math.round(cents * this.#rate);
  }
}

export const catalogue = createContainer({
  user: asInput<string>(),
  shelf: asClass(Shelf, { private: true }),
  prices: asClass(Prices, { lifetime: 'scoped' }),
  status: asFunction(({ shelf }: { shelf: Shelf }) => `${shelf.cents.size} products`, { tags: ['status'] }),
});
