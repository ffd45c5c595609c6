// The kinds `class` and `function`, and the options that all built services share.
import type { Needs } from '../../needs/types.ts';
import { CLASS, FUNCTION } from '../../options/rules.ts';
import { OPTIONS, SCOPED_OPTIONS } from '../../options/table.ts';
import { isClass, isConstructor } from '../../values/classes.ts';
import { entriesOf, type Fields, type Key } from '../../values/plain.ts';
import { type Callable, type Recipe, type Source, type Step, UNNAMED } from '../records/recipe.ts';
import { isDefinition, WARNING } from '../records/record.ts';
import { warnOfResolver } from '../records/resolver.ts';
import { toSource } from '../records/source.ts';
import { type CheckedRecord, kind, type Lowering, malformed } from './kind.ts';
import { checkNeeds } from './schemas.ts';

export const classKind = kind('class', { class: CLASS }, (record, lowering) => {
  const target = record.class as Callable;
  demandConstructor(target, lowering);
  return built('class', target, 'new', record, lowering);
});

export const functionKind = kind('function', { function: FUNCTION }, (record, lowering) => {
  if (isClass(record.function)) throw malformed(lowering.key, 'is a class.', 'Use asClass.');
  return built('function', record.function as Callable, 'await', record, lowering);
});

export function demandConstructor(target: unknown, { key }: Lowering): void {
  if (typeof target === 'function' && !Object.hasOwn(target, 'prototype') && !isConstructor(target)) {
    throw malformed(key, 'cannot be called with new.', 'Use asFunction.');
  }
}

export function built(
  tag: Recipe['tag'],
  target: Callable,
  call: Recipe['call'],
  record: CheckedRecord,
  lowering: Lowering,
): Recipe {
  const {
    lifetime = OPTIONS.lifetime.default,
    scope,
    args,
    dependencies,
    need,
    calls,
    init,
    commit,
  } = record;
  const { key, extensions } = lowering;
  if (lifetime !== 'scoped') refuseScopedOptions(key, record, lifetime);
  if (args && dependencies) throw malformed(key, 'has both args and dependencies.', 'Keep one of them.');
  if (need) checkNeeds(key, need, extensions);

  return {
    tag,
    target,
    call,
    args: args && lowerArguments(args, lowering),
    dependencies: dependencies && lowerDependencies(dependencies, lowering),
    needs: need ? withOption(need) : ownNeeds,
    proxies: extensions.proxies,
    steps: calls || init !== undefined ? lowerSteps(record, lowering) : undefined,
    lifetime,
    scope: lifetime === 'scoped' ? (scope ?? UNNAMED) : undefined,
    builds: call === 'new' ? target : undefined,
    commit,
    dispose: record.dispose,
    tags: record.tags?.slice(),
    private: record.private,
    eager: record.eager,
    dynamic: record.dynamic,
    warning: (record[WARNING] as string | undefined) ?? warnOfResolver(key, target, lifetime),
  };
}

function refuseScopedOptions(key: Key, record: CheckedRecord, lifetime: string): void {
  // No iterator: this runs for every definition, before V8 has optimised it.
  const found = SCOPED_OPTIONS.find((row) => record[row[0]] !== undefined);
  if (found)
    throw malformed(key, `has ${found[1].onlyScoped}, but is ${lifetime}.`, 'Add lifetime: "scoped".');
}

// `Reflect.get` is faster here: V8 gives each class its own shape, so `target.need` always misses the inline cache.
const ownNeeds = (target: Callable): Needs | undefined => Reflect.get(target, 'need');

const withOption =
  (need: Needs) =>
  (target: Callable): Needs => ({ ...ownNeeds(target), ...need });

const lowerArgument = (name: Key, entry: unknown, lowering: Lowering): Source =>
  isDefinition(entry) ? lowering.part(name, entry) : toSource(lowering.key, entry);

const lowerArguments = (args: readonly unknown[], lowering: Lowering): Source[] =>
  Array.from(args, (entry, i) => lowerArgument(String(i), entry, lowering));

const lowerDependencies = (dependencies: Fields, lowering: Lowering): Map<Key, Source> =>
  new Map(entriesOf(dependencies).map(([name, entry]) => [name, lowerArgument(name, entry, lowering)]));

function lowerSteps({ calls = [], init }: CheckedRecord, lowering: Lowering): Step<Source>[] {
  const steps = calls.map(({ method, args }) => ({ method, args: lowerArguments(args ?? [], lowering) }));
  return init === undefined ? steps : [...steps, { method: init, args: [] }];
}
