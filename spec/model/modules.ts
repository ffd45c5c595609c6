import fc from 'fast-check';
import { tenon } from './tenon.ts';

export type Key = string | symbol;

export const SYMBOL = Symbol('shared');

/** Few enough that hosts, modules and namespaces keep clashing. */
export const NAMES: Key[] = ['a', 'b', 'c', 'm', 'n', 'x.y', '__proto__', SYMBOL];

/** What a definition may ask for: names, and paths into what they give. */
export const WANTED: Key[] = [...NAMES, 'a.label', 'm.label', 'x.y.label', 'm.a'];

export interface Blueprint {
  readonly kind: 'value' | 'singleton' | 'transient' | 'live' | 'alias' | 'list' | 'inline';
  readonly wants: readonly (readonly [form: 'ref' | 'optional' | 'lazy', key: Key])[];
  readonly private: boolean;
}

const blueprints: fc.Arbitrary<Blueprint> = fc.record({
  kind: fc.constantFrom(
    'value',
    'value',
    'singleton',
    'singleton',
    'transient',
    'live',
    'alias',
    'list',
    'inline',
  ),
  wants: fc.array(
    fc.tuple(fc.constantFrom('optional', 'optional', 'ref', 'lazy'), fc.constantFrom(...WANTED)),
    {
      maxLength: 2,
    },
  ),
  private: fc.constantFrom(false, false, false, true),
});

export const modules = (names = NAMES): fc.Arbitrary<[Key, Blueprint][]> =>
  fc.uniqueArray(fc.tuple(fc.constantFrom(...names), blueprints), {
    selector: ([key]) => key,
    size: 'max',
    maxLength: 7,
  });

function toDefinition(label: string, { kind, wants, ...options }: Blueprint): unknown {
  const refs = wants.map(([form, key]) => (form === 'ref' ? tenon.ref(key) : tenon[form](tenon.ref(key))));
  const make = (...parts: unknown[]) => ({ label, parts });
  if (kind === 'value') return tenon.asValue({ label }, options);
  if (kind === 'alias' && refs[0]) return tenon.asAlias(refs[0], options);
  if (kind === 'list') return tenon.asList(refs, options);
  if (kind === 'inline') return tenon.asList([tenon.asFunction(make, { args: refs })], options);
  if (kind !== 'live') {
    return tenon.asFunction(make, {
      ...options,
      args: refs,
      lifetime: kind === 'transient' ? kind : 'singleton',
    });
  }
  return tenon.asFunction(
    (live: Record<Key, unknown>) =>
      make(
        ...wants.map(
          ([, key]) =>
            () =>
              live[key],
        ),
      ),
    options,
  );
}

/** Every service is labelled with `owner`, so that a stranger's shows wherever it ends up. */
export const definitionsOf = (owner: string, module: readonly [Key, Blueprint][]): Record<Key, unknown> =>
  Object.fromEntries(module.map(([key, each]) => [key, toDefinition(`${owner} ${String(key)}`, each)]));

/** What `read` gives, with lazies called and each object written out once, or else the code that it fails with. */
export function unfold(read: () => unknown, seen: unknown[] = [], depth = 0): unknown {
  let value: unknown;
  try {
    value = read();
  } catch (error) {
    return { fails: (error as { code?: string }).code ?? String(error) };
  }
  if (Object(value) !== value) return value;
  if (depth > 6) return 'deeper';
  if (typeof value === 'function') return { later: unfold(value as () => unknown, seen, depth + 1) };
  if (seen.includes(value)) return { same: seen.indexOf(value) };
  seen.push(value);
  return Object.values(value as object).map((each) => unfold(() => each, seen, depth + 1));
}
