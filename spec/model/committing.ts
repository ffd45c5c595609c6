// Random graphs in which services commit.
import fc from 'fast-check';
import {
  type Flavour,
  type Graph,
  graphs,
  isBuilt,
  isTransaction,
  oneIn,
  type Service,
  weighted,
} from './graphs.ts';

export const additions = fc.record({
  commits: oneIn(3).map((rare) => !rare),
  commit: fc.record({
    by: weighted({
      function: 8,
      method: 4,
      sound: 6,
      retries: 3,
      'gives up': 1,
      'does not wait': 1,
      'never calls': 1,
    }),
    fates: fc.array(weighted({ ok: 6, delay: 4, throw: 1, reject: 2 }), { minLength: 1, maxLength: 3 }),
    reads: fc.boolean(),
  }),
  wrapped: fc.constantFrom(undefined, undefined, undefined, undefined, 'same' as const, 'listed' as const),
});

type Addition = typeof additions extends fc.Arbitrary<infer Each> ? Each : never;

export function withCommit(service: Service, { commits, commit }: Addition): Service {
  if (!commits || !isBuilt(service) || !/scoped|tenant/.test(service.lifetime)) return service;
  const plain = { ...service, commit: { ...commit, reads: false } };
  // The value of a transaction has `Symbol.dispose`, which tenon must not call.
  if (isTransaction(plain))
    return { ...plain, kind: 'function', takes: 'object', handsOn: 'no', inits: [], disposer: 'off' };
  // What is handed on has the methods and the lazies of another service.
  return { ...service, commit: service.handsOn === 'no' ? commit : { ...plain.commit, by: 'function' } };
}

export function committing(flavour: Flavour = {}): fc.Arbitrary<Graph> {
  const size = flavour.size ?? [2, 7];
  const length = size[1] + 2;
  return fc
    .tuple(
      graphs({ ...flavour, size, scoped: true }),
      fc.array(additions, { minLength: length, maxLength: length }),
    )
    .map(([{ services, spares }, added]) => ({
      spares: spares.map((spare, i) => withCommit(spare, added.at(-1 - i) as Addition)),
      services: services.map((plain, i) => {
        const service = withCommit(plain, added[i] as Addition);
        const selects = services.some(({ selector }) => selector?.to === service.id);
        return service.commit && !selects ? { ...service, wrapped: added[i]?.wrapped } : service;
      }),
    }));
}
