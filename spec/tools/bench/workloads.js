/** What every library is asked to do. `shape` designs the application, and `loop` names what is timed. */
export const workloads = {
  transaction: {
    heading: 'Transaction',
    title: 'Transaction: the request, over an async scoped service with an async disposer',
    note: 'tenon begins and ends the transaction itself. For a peer the caller does, which is faster, and hands it to the scope.',
    shape: { lifetime: 'scoped', transaction: true },
    loop: 'transactions',
  },
  request: {
    heading: 'Request',
    title: 'Request: open a scope with an input, resolve 10 scoped services, await disposal',
    shape: { lifetime: 'scoped' },
    loop: 'requests',
  },
  transient: {
    heading: 'Transients',
    title: 'Tree of 10 transients',
    shape: { lifetime: 'transient' },
    loop: 'trees',
  },
  singleton: {
    heading: 'Singleton',
    title: 'Cached singleton, rotating over the 40',
    shape: { lifetime: 'transient' },
    loop: 'singletons',
    // One short path, which is optimised sooner.
    warmupShare: 0.4,
  },
  cold: {
    heading: 'Cold',
    title: 'Cold: define and resolve 1,000 singletons in a new process',
    shape: { singletons: 1000, routes: 0 },
  },
  disposers: {
    heading: 'Disposers',
    title: 'Request with disposers: three of the 10 services, one of them async',
    shape: { lifetime: 'scoped', disposers: true },
    loop: 'requests',
  },
};

/** The request workload in an application of `size` definitions, half of them scoped. */
export const sized = (size) => ({
  ...workloads.request,
  shape: { lifetime: 'scoped', singletons: size / 2 - 1, routes: size / 20 },
});
