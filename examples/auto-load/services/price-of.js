// A function is a factory: the service `priceOf` is what it returns.
export default ({ priceList }) =>
  (item) =>
    priceList[item];
