// A library's file exports its `configurations`, and may say what it `cannot` do and add `notes`, by workload.
// A configuration names the `workloads` it suits and a style of source (see app/source.js). Its `create(app, shape)`
// gives `resolve(service)` for the root, and `open(input)`, `get(scope, route)` and `close(scope)` for a request.
// It may add to the workload's `shape`. For the transaction, see handing.js.
// A quick run takes the first configuration that suits, so the likely winner goes first.
export const libraries = {
  hand: { title: 'hand-written', file: 'hand' },
  tenon: { title: 'tenon', file: 'tenon' },
  closures: { title: 'tenon, `codegen: false`', file: 'tenon', exported: 'closures' },
  opts: { title: 'tenon, `opts.x` constructors', file: 'tenon', exported: 'opts' },
  needs: { title: 'tenon, with needs', file: 'tenon', exported: 'needs' },
  events: { title: 'tenon, with `onEvent`', file: 'tenon', exported: 'events' },
  'awilix-proxy': { title: 'Awilix, proxy', file: 'awilix', exported: 'proxy', peer: 'awilix' },
  'awilix-classic': { title: 'Awilix, classic', file: 'awilix', exported: 'classic', peer: 'awilix' },
  'awilix-resolvers': {
    title: 'Awilix, no injection',
    file: 'awilix',
    exported: 'resolvers',
    peer: 'awilix',
  },
  inversify: { title: 'InversifyJS', file: 'inversify', peer: 'inversify' },
  tsyringe: { title: 'TSyringe', file: 'tsyringe', peer: 'tsyringe' },
  'typed-inject': { title: 'typed-inject', file: 'typed-inject', peer: 'typed-inject' },
  inferdi: { title: 'InferDI', file: 'inferdi', peer: '@inferdi/inferdi' },
};

/** Imports one library, and no other, with its configurations that suit `workload` as `[name, configuration]`. */
export async function loadLibrary(id, workload) {
  const { file, exported = 'configurations' } = libraries[id];
  const module = await import(new URL(`./${file}.js`, import.meta.url).href);
  return {
    configurations: Object.entries(module[exported]).filter(([, one]) => one.workloads.includes(workload)),
    cannot: module.cannot?.[workload],
    note: module.notes?.[workload],
  };
}
