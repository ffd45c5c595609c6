// Injection without a container: `inject`, `injectSet`, `validate` and `injectInto`.
import { failure, problemsOf, TenonError, under } from '../../errors/error.ts';
import { typeOf } from '../../errors/words.ts';
import { entriesOf, type Fields, isKey, isObject, isPlain, type Key } from '../../values/plain.ts';
import { createGate, type NeedGate } from '../gate.ts';
import type { Accessor } from '../types.ts';
import { copyTarget } from './copy-target.ts';
import { needsOf } from './service.ts';
import { applyWrites, isAccessor, planWrites } from './write.ts';

type Unwrapped<Dependency> = Dependency extends { injectedValue: unknown; injectDependency: unknown }
  ? never
  : Dependency;

type Renamed<Target> = Target extends { readonly need: infer Declared }
  ? keyof {
      [Name in keyof Declared as Declared[Name] extends { readonly property: Key } ? Name : never]: unknown;
    }
  : never;

/**
 * `Target` with a property for each dependency, except those that an accessor or a need's `property` puts elsewhere.
 */
export type Injected<Target, Dependencies> = Target & {
  -readonly [Name in keyof Dependencies as Name extends keyof Target | Renamed<Target>
    ? never
    : [Unwrapped<Dependencies[Name]>] extends [never]
      ? never
      : Name]: Dependencies[Name];
};

/** Any dependencies, as long as those that `Target` declares as properties have the declared type. */
export type InjectableInto<Target> = {
  readonly [Name in keyof Target]?: Target[Name] | Pick<Accessor<Target[Name]>, 'injectedValue'>;
};

/**
 * The earlier injections into one object. A later copy of the object shares the injected `values` and does not copy
 * them. It also runs the `accessors` again, because only an accessor knows where it stored its value.
 */
interface History {
  readonly values: Fields;
  readonly accessors: Fields;
}

const histories = /* @__PURE__ */ new WeakMap<object, History>();

function demand(isMet: boolean, argument: string, expected: string, value: unknown): void {
  if (!isMet) {
    throw failure('DEFINITION', [], `The ${argument} must be ${expected}, but is ${typeOf(value)}.`);
  }
}

function gateFor(service: Key, isChecked: boolean): NeedGate {
  const gate = createGate(service, undefined, () => false);
  const pass: NeedGate['pass'] = (needs, values) => {
    try {
      return isChecked ? gate.pass(needs, values) : values;
    } catch (error) {
      if (!(error instanceof TenonError) || error.code !== 'NEED') throw error;
      throw new TenonError(problemsOf(error).map((found) => under([service], found)));
    }
  };
  return { ...gate, pass };
}

function injectAll(object: object, dependencies: unknown, isChecked: boolean, inPlace: boolean): object {
  demand(isObject(object), 'target of an injection', 'an object', object);
  demand(isPlain(dependencies), 'set of dependencies', 'a plain object', dependencies);
  const service: string = (!isPlain(object) && Object.getPrototypeOf(object).constructor?.name) || 'object';
  const { values, accessors } = histories.get(object) ?? { values: {}, accessors: {} };
  const target = inPlace
    ? object
    : copyTarget(
        service,
        object,
        entriesOf(values).map(([, value]) => value),
      );
  // An accessor may store its value outside the object, so the earlier accessors run again for each copy.
  const all = { ...accessors, ...(dependencies as Fields) };
  const writes = planWrites(target, needsOf(service, target), all, gateFor(service, isChecked));
  applyWrites(service, target, writes);
  histories.set(target, {
    values: { ...values, ...Object.fromEntries(writes.map(({ property, value }) => [property, value])) },
    // The copy of an array already has the items that an accessor added.
    accessors: Array.isArray(target)
      ? {}
      : Object.fromEntries(entriesOf(all).filter(([, each]) => isAccessor(each))),
  });
  return target;
}

/**
 * Returns a copy of `object` with one dependency injected, into the `property` of its need if it names one.
 * Nothing is checked until `validate`.
 */
export function inject<Target extends object, Name extends Key, Dependency>(
  object: Target,
  name: Name,
  dependency: Dependency & (Name extends keyof Target ? InjectableInto<Target>[Name] : unknown),
): Injected<Target, Record<Name, Dependency>> {
  demand(isKey(name), 'name of a dependency', 'a string or a symbol', name);
  return injectAll(object, { [name]: dependency }, false, false) as Injected<
    Target,
    Record<Name, Dependency>
  >;
}

/** Returns a copy of `object` with all of `dependencies` injected. With `validate`, its needs are checked too. */
export function injectSet<Target extends object, Dependencies extends object>(
  object: Target,
  dependencies: Dependencies & Pick<InjectableInto<Target>, keyof Dependencies & keyof Target>,
  validate = false,
): Injected<Target, Dependencies> {
  return injectAll(object, dependencies, validate, false) as Injected<Target, Dependencies>;
}

/** Checks the properties of `object` against its `need`, and returns a copy with defaults applied. Throws `NEED`. */
export function validate<Target extends object>(object: Target): Target {
  return injectAll(object, {}, true, false) as Target;
}

/**
 * Checks `dependencies` against the `need` of `object`, then writes them in place and returns `object`.
 * For objects that cannot be copied, such as those with `#private` fields. If a check fails, nothing is written.
 */
export function injectInto<Target extends object, Dependencies extends object>(
  object: Target,
  dependencies: Dependencies & Pick<InjectableInto<Target>, keyof Dependencies & keyof Target>,
): Injected<Target, Dependencies> {
  return injectAll(object, dependencies, true, true) as Injected<Target, Dependencies>;
}
