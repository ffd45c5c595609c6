// The main entry.
export { compose, createChild, createContainer, merge, override, register, wrap } from './api/containers.ts';
export { asHandler, asLifecycle, asTask } from './api/hosted.ts';
export type { Lease } from './api/lease.ts';
export { createScopePool, type ScopePool } from './api/pool/create.ts';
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
export { lazy, literal, optional, ref, tagged } from './definitions/references.ts';
export { asTransaction, type Use } from './definitions/transaction.ts';
export type {
  Definition,
  Definitions,
  Factory,
  Lifetime,
  Outcome,
  Reference,
  Registry,
} from './definitions/types.ts';
export { withDefaults } from './definitions/with-defaults.ts';
export { type ErrorCode, type Problem, TenonError } from './errors/error.ts';
export { check } from './inspect/check.ts';
export { formatGraph } from './inspect/format.ts';
export { graph } from './inspect/graph.ts';
export type { Graph, GraphEdge, GraphFormat, GraphNode, GraphProblem } from './inspect/types.ts';
export { fromModules, type ModuleOptions } from './load/modules.ts';
export { type Injected, inject, injectInto, injectSet, validate } from './needs/inject.ts';
export type { Accessor, LiteralSchema, Need, NeedRecord, Needs, Proxies, Schema } from './needs/types.ts';
export type { Container, Declared, Services } from './types/container.ts';
export type { ContainerEvent, ContainerOptions, CustomFactory } from './types/container-options.ts';
export type { Wiring } from './types/declared.ts';
export type { Inputs } from './types/inputs.ts';
export type { Lifecycle } from './types/lifecycle.ts';
