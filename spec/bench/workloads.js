/** What every library is asked to do. `shape` designs the application, and `loop` names what is timed. */
export const workloads = {
  request: {
    title: 'Request: open a scope with an input, resolve 10 scoped services, await disposal',
    shape: { lifetime: 'scoped' },
    loop: 'requests',
  },
  transient: { title: 'Tree of 10 transients', shape: { lifetime: 'transient' }, loop: 'trees' },
  singleton: {
    title: 'Cached singleton, rotating over the 40',
    shape: { lifetime: 'transient' },
    loop: 'singletons',
    // One short path, which is optimised sooner.
    warmupShare: 0.4,
  },
  cold: {
    title: 'Cold: define and resolve 1,000 singletons in a new process',
    shape: { singletons: 1000, routes: 0 },
  },
  disposers: {
    title: 'Request with disposers: three of the 10 services, one of them async',
    shape: { lifetime: 'scoped', disposers: true },
    loop: 'requests',
  },
  needs: {
    title: 'Request with needs: an interface on every service dependency, a schema on the input',
    note: 'No peer checks contracts on dependencies. Compare with the plain request.',
    shape: { lifetime: 'scoped', needs: true },
    loop: 'requests',
  },
  async: {
    title: 'Request with an async service, which three others share',
    shape: { lifetime: 'scoped', async: true },
    loop: 'asyncRequests',
  },
};

/** The request workload in an application of `size` definitions, half of them scoped. */
export const sized = (size) => ({
  ...workloads.request,
  shape: { lifetime: 'scoped', singletons: size / 2 - 1, routes: size / 20 },
});
