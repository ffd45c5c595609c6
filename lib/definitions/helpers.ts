// The `as…` helpers, which build definitions.
import type { Need } from '../needs/types.ts';
import type { LiteralSchema, Schema } from '../schemas/types.ts';
import type { BaseOf, InstanceOf, OutputOf, ResultOf } from '../types/model/products.ts';
import type { Container, Declared } from '../types/public/container.ts';
import type {
  AliasOptions,
  DataOptions,
  FactoryOptions,
  GroupOptions,
  InputOptions,
  Options,
  OptionsToBuild,
  RegistryOptions,
  ServiceOptions,
  SetOptions,
  ValueOptions,
} from '../types/public/options.ts';
import type { AnyClass } from '../types/public/tools.ts';
import type { Key } from '../values/plain.ts';
import { define } from './records/record.ts';
import type { Definition, Factory, Made, Reference, Registry } from './records/types.ts';

// A loader passes `unknown` to its `as` option, so `asClass` must accept that. The container checks the value later.
type IfUnknown<Given> = unknown extends Given ? Given : never;

/** Gives `value` untouched: never scanned, awaited, copied or frozen, and disposed only on request. */
export const asValue = <Value, const Written = unknown>(
  value: Value,
  options?: Options<Written, ValueOptions<Value>>,
): Made<Value, 'value', Written, Definition<Value>> => define({ factory: 'value', value }, options);

/**
 * Gives `new Class(…)`, with the services that its constructor names, or with `args`.
 * @example asClass(Orders, { lifetime: 'scoped' })
 */
export const asClass = <Class extends AnyClass, const Written, Given = never>(
  Class: Class | IfUnknown<Given>,
  options?: OptionsToBuild<Written, InstanceOf<Class>>,
): Made<InstanceOf<Class>, 'class', { readonly class: Class } & Written> =>
  define({ factory: 'class', class: Class }, options);

/**
 * Gives `make(…)`, called with the services that it names, or with `args`. A native promise is awaited.
 * @example asFunction(connect, { args: ['#config.url'], dispose: 'close' })
 */
export const asFunction = <Make extends CallableFunction, const Written, Given = never>(
  make: Make | IfUnknown<Given>,
  options?: OptionsToBuild<Written, ResultOf<Make>>,
): Made<ResultOf<Make>, 'function', { readonly function: Make } & Written, { '~make'?: Make }> =>
  define({ factory: 'function', function: make }, options);

/** Another name for the service that `ref` refers to, with the same lifetime. */
export const asAlias = <Target extends `#${string}` | Reference, const Written>(
  ref: Target,
  options?: Options<Written, AliasOptions>,
): Made<unknown, 'alias', { readonly ref: Target } & Written> => define({ factory: 'alias', ref }, options);

/** A value that `createScope` is given, checked by a schema that also gives its type. */
export function asInput<const Check extends Schema | LiteralSchema, const Written>(
  options: { readonly schema: Check } & Options<Written, InputOptions<OutputOf<Check>>>,
): Made<OutputOf<Check>, 'input', Written>;
/** A value that every unnamed scope is given: `asInput<User>()`. */
export function asInput<Value = unknown>(
  options?: InputOptions<Value> & { readonly optional?: false; readonly scope?: undefined },
): Made<Value, 'input'>;
/** A value that an unnamed scope may be given. */
export function asInput<Value = unknown>(
  options: InputOptions<Value> & { readonly scope?: undefined },
): Made<Value, 'input', { readonly optional: true }>;
/**
 * A value that every scope of one name is given. The compiler reports a scope that forgets it only if the name is
 * a type argument too: `asInput<Tenant, 'tenant'>({ scope: 'tenant' })`.
 */
export function asInput<Value = unknown, Name extends string = string>(
  options: InputOptions<Value> & { readonly optional?: false; readonly scope: Name },
): Made<Value, 'input', { readonly scope: Name }>;
/** A value that a scope of one name may be given. */
export function asInput<Value = unknown, Name extends string = string>(
  options: InputOptions<Value> & { readonly scope?: Name | undefined },
): Made<Value, 'input', { readonly scope: Name; readonly optional: true }>;
export function asInput(options?: object): Definition {
  return define({ factory: 'input' }, options);
}

/** A placeholder in a module. The host container fills it with its service of the same name, which must meet `need`. */
export const asExternal = <Service = unknown>(
  need?: Need | Schema<unknown, Service>,
): Made<Service, 'external'> => define({ factory: 'external', need });

/**
 * Gives the outermost container in use, so that a server or a worker can open scopes. It has the services
 * `Provided`, of which `InputNames` are inputs.
 * @example asContainer<{ orders: Orders; user: User }, 'user'>()
 */
export const asContainer = <Provided = unknown, InputNames extends keyof Provided = never>(): Made<
  unknown extends Provided ? Container : Declared<Provided, InputNames>,
  'container'
> => define({ factory: 'container' });

/** Gives a checked, defaulted, deeply frozen copy of `data`. Its strings are never references; `ref()` is. */
export const asData = <Data, const Written = unknown>(
  data: Data,
  options?: Options<Written, DataOptions>,
): Made<unknown, 'data', { readonly data: Data } & Written, { '~make'?: (services: never) => Data }> =>
  define({ factory: 'data', data }, options);

type ObjectOption<Source> = { readonly object: Source & ThisType<Source & Record<Key, unknown>> };

/** Gives a new instance or a copy of `object`, with its dependencies injected as properties. */
export const asService = <Source, Written>(
  options: ObjectOption<Source> & Options<Written, ServiceOptions<BaseOf<Source>>>,
): Made<unknown, 'service', Written> => define({ factory: 'service' }, options);

/** Gives a frozen array. An item is a reference, a definition, a class to build, or any other value. */
export const asList = <const Items extends object, const Written>(
  items: Items,
  options?: Options<Written, GroupOptions>,
): Made<readonly unknown[], 'list', { readonly items: Items } & Written> =>
  define({ factory: 'list', items }, options);

/** Gives a {@link Registry}: `{ get, getAll, has, keys }` over items like those of `asList`. */
export const asRegistry = <const Items extends object, const Written>(
  items: Items,
  options?: Options<Written, RegistryOptions>,
): Made<Registry, 'registry', { readonly items: Items } & Written> =>
  define({ factory: 'registry', items }, options);

/** Gives a {@link Factory}, whose `create(extra?)` builds a fresh object as `asService` does. */
export const asFactory = <Written>(
  options: Options<Written, FactoryOptions>,
): Made<Factory, 'factory', Written> => define({ factory: 'factory' }, options);

/** Defines one service `name.item` per item, and a registry and a list of them if these are named. */
export const asSet = <Written>(options: Options<Written, SetOptions>): Made<unknown, 'set', Written> =>
  define({ factory: 'set' }, options);

/** Gives the item whose key the reference gives. No other item is built. */
export const asChoice = <Target extends `#${string}` | Reference, const Items extends object, const Written>(
  ref: Target,
  items: Items,
  options?: Options<Written, GroupOptions>,
): Made<unknown, 'choice', { readonly ref: Target; readonly items: Items } & Written> =>
  define({ factory: 'choice', ref, items }, options);
