// Random applications: services that commit, and above them handlers, the workers that call those, and tasks.
import fc from 'fast-check';
import { committing } from './committing.ts';
import { type Graph, type Service, weighted } from './graphs.ts';
import { leadsTo, lifetimeOf, type Place } from './rules.ts';

const fates = fc.array(weighted({ ok: 6, delay: 6, throw: 1, reject: 1 }), { minLength: 1, maxLength: 3 });

const drafts = (roles: fc.Arbitrary<NonNullable<Service['role']>>) =>
  fc.record({
    role: roles,
    picks: fc.array(fc.nat(7), { minLength: 1, maxLength: 3 }),
    builds: fates,
    disposals: fates,
  });

type Draft = ReturnType<typeof drafts> extends fc.Arbitrary<infer Each> ? Each : never;

const BARE = {
  kind: 'function',
  lifetime: 'singleton',
  selector: undefined,
  takes: 'object',
  holdsContainer: false,
  eager: true,
  handsOn: 'no',
  inits: [],
} as const;

/** A handler's scope has one name or none, so its services and inputs must all fit that. */
function fitted(service: Service, isNamed: boolean): Service {
  const { kind, lifetime } = service;
  if (kind === 'input') return { ...service, lifetime: isNamed ? 'tenant' : 'scoped', disposer: 'none' };
  // Without these two, what a call was given is all that its scope has built.
  return {
    ...service,
    handsOn: 'no',
    selector: undefined,
    lifetime: lifetime === 'tenant' && !isNamed ? 'scoped' : lifetime,
  };
}

function add(services: readonly Service[], { role, picks, builds, disposals }: Draft): Service[] {
  const table = new Map(services.map((each) => [each.id, each]));
  const isShared = (service: Service) =>
    [
      service,
      ...services.filter((each) => !service.role && leadsTo({ table } as Place, service, each)),
    ].every((each) => lifetimeOf(table, each) === 'singleton');
  const offered = services
    .filter((each) => each.role === 'handler' || (!each.role && (role === 'handler' || isShared(each))))
    .reverse();
  const ids = new Set(picks.flatMap((pick) => offered[pick % offered.length]?.id ?? []));
  const edges = [...ids].map((to) => ({ to, how: 'direct', when: 'first' }) as const);
  const disposer = role === 'worker' ? 'function' : 'none';
  // A worker that often failed would leave few applications that start.
  const mild = role === 'worker' ? builds.map((fate) => (fate === 'throw' ? 'ok' : fate)) : builds;
  return [...services, { ...BARE, id: services.length, role, edges, disposer, builds: mild, disposals }];
}

export const applications: fc.Arbitrary<Graph> = fc
  .tuple(
    committing({ racy: true, shared: true, size: [2, 7] }),
    fc.boolean(),
    fc.array(drafts(fc.constant('handler')), { minLength: 1, maxLength: 2 }),
    drafts(fc.constant('worker')),
    fc.array(drafts(weighted({ task: 3, worker: 1 })), { maxLength: 3 }),
  )
  .map(([{ services }, isNamed, handlers, worker, rest]) => ({
    spares: [],
    services: [...handlers, worker, ...rest]
      .reduce(
        add,
        services.map((service) => fitted(service, isNamed)),
      )
      .map((each) => (each.role === 'handler' ? { ...each, scope: isNamed ? 'tenant' : undefined } : each)),
  }));
