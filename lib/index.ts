// The main entry.
export { compose, createChild, createContainer, override, register, wrap } from './api/containers.ts';
export { asHandler, asLifecycle, asTask } from './api/hosted.ts';
export { merge } from './api/merge.ts';
export { commit, createScope, dispose, withScope } from './api/scopes.ts';
export { build, buildAsync, has, invoke, resolve, resolveAsync, servicesOf, start } from './api/services.ts';
export { byName } from './definitions/by-name.ts';
export {
  asAlias,
  asChoice,
  asClass,
  asContainer,
  asData,
  asExternal,
  asFactory,
  asFunction,
  asInput,
  asList,
  asRegistry,
  asService,
  asSet,
  asValue,
} from './definitions/helpers.ts';
export { provides } from './definitions/provides.ts';
export { lazy, literal, optional, ref, tagged } from './definitions/records/references.ts';
export type {
  Definition,
  Definitions,
  Factory,
  Lifetime,
  Outcome,
  Reference,
  Registry,
} from './definitions/records/types.ts';
export { asTransaction, type Use } from './definitions/transaction.ts';
export { withDefaults } from './definitions/with-defaults.ts';
export { type ErrorCode, type Problem, TenonError } from './errors/error.ts';
export { check } from './inspect/check.ts';
export { formatGraph } from './inspect/format.ts';
export { graph } from './inspect/graph.ts';
export { fromModules, type ModuleOptions } from './modules/from-modules.ts';
export { type Injected, inject, injectInto, injectSet, validate } from './needs/inject/inject.ts';
export type { Accessor, Need, NeedRecord, Needs, Proxies } from './needs/types.ts';
export { createScopePool, type ScopePool } from './pool/create.ts';
export type { Lease } from './pool/lease.ts';
export type { LiteralSchema, Schema } from './schemas/types.ts';
export type { Inputs } from './types/model/inputs.ts';
export type { Container, Declared, Services } from './types/public/container.ts';
export type { ContainerEvent, ContainerOptions, CustomFactory } from './types/public/container-options.ts';
export type { Graph, GraphEdge, GraphFormat, GraphNode, GraphProblem } from './types/public/graph.ts';
export type { Lifecycle } from './types/public/lifecycle.ts';
export type { Wiring } from './types/results/declared.ts';
