// A class is built with the services that its constructor names.
export default class CashRegister {
  constructor({ priceOf }) {
    this.priceOf = priceOf;
  }

  total(items) {
    return items.reduce((sum, item) => sum + this.priceOf(item), 0);
  }
}
