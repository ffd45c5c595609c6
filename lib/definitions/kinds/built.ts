import { toContract } from '../../needs/contract.ts';
import type { Gate } from '../../needs/gate.ts';
import { buildService, readNeeds } from '../../needs/service.ts';
import type { Needs } from '../../needs/types.ts';
import { isClass, isConstructor } from '../../values/classes.ts';
import { entriesOf, type Fields, isObject, type Key } from '../../values/plain.ts';
import { checkArguments, RECORD } from '../fields.ts';
import { type Callable, constant, type Recipe, type Source, type Step, UNNAMED } from '../recipe.ts';
import { isDefinition } from '../record.ts';
import { toSource } from '../source.ts';
import { type Checked, kind, type Lowering, malformed } from './kind.ts';

export const BUILT = 'lifetime scope dependencies need calls init dispose tags private eager';

export const classKind = kind(['class'], `args ${BUILT}`, (record, lowering) => {
  const target = record.class as Callable;
  demandConstructor(target, lowering);
  return built('class', target, 'new', record, lowering);
});

export const functionKind = kind(['function'], `args ${BUILT}`, (record, lowering) => {
  if (isClass(record.function)) throw malformed(lowering.key, 'is a class.', 'Use asClass.');
  return built('function', record.function as Callable, 'await', record, lowering);
});

export const serviceKind = kind(['object'], `singleton ${BUILT}`, (record, lowering) => {
  const { object, singleton, need, lifetime = 'singleton' } = record;
  if (!singleton) demandConstructor(object, lowering);
  const target = (dependencies: Fields, gate: Gate): unknown =>
    buildService(object, singleton === true, need, dependencies, gate);
  return {
    ...built('service', target, 'call', record, lowering),
    // As an argument, the caller's own object counts as handed on: no request closes it.
    ...injected(record, false, singleton && lifetime !== 'singleton' ? [constant(object)] : []),
    builds: singleton ? undefined : object,
  };
});

export const factoryKind = kind(['object'], 'dependencies need tags private eager', (record, lowering) => {
  const { object, need } = record;
  demandConstructor(object, lowering);
  const target = (dependencies: Fields, gate: Gate): unknown =>
    Object.freeze({
      create(extra?: Fields) {
        if (extra !== undefined && !isObject(extra)) checkArguments('create', { extra }, { extra: RECORD });
        return buildService(object, false, need, dependencies, gate, extra);
      },
      getObjectPrototype: () => (typeof object === 'function' ? object.prototype : object),
    });
  return {
    ...built('factory', target, 'call', record, lowering),
    ...injected(record, true),
    lifetime: undefined,
  };
});

function demandConstructor(target: unknown, { key }: Lowering): void {
  if (typeof target === 'function' && !target.prototype && !isConstructor(target)) {
    throw malformed(key, 'cannot be called with new.', 'Use asFunction.');
  }
}

const injected = ({ object, need }: Checked, partial: boolean, more: Source[] = []): Partial<Recipe> => ({
  args: [{ kind: 'properties', partial }, { kind: 'gate' }, ...more],
  needs: () => readNeeds(object, need),
});

function built(
  tag: string,
  target: Callable,
  call: Recipe['call'],
  record: Checked,
  lowering: Lowering,
): Recipe {
  const { lifetime = 'singleton', scope, args, dependencies, need, calls, init } = record;
  const { key, proxies } = lowering;
  if (scope && lifetime !== 'scoped') {
    throw malformed(key, `has a scope, but is ${lifetime}.`, 'Add lifetime: "scoped".');
  }
  if (args && dependencies) throw malformed(key, 'has both args and dependencies.', 'Keep one of them.');
  if (need) for (const [name, each] of entriesOf(need)) toContract(key, name, each, proxies);

  return {
    tag,
    target,
    call,
    args: args && sourcesOf(args, lowering),
    dependencies: dependencies && sourcesByName(dependencies, lowering),
    needs: need ? withOption(need) : ownNeeds,
    proxies,
    steps: calls || init !== undefined ? stepsOf(record, lowering) : undefined,
    lifetime,
    scope: lifetime === 'scoped' ? (scope ?? UNNAMED) : undefined,
    builds: call === 'new' ? target : undefined,
    dispose: record.dispose,
    tags: record.tags?.slice(),
    private: record.private,
    eager: record.eager,
  };
}

const ownNeeds = (target: Callable): Needs | undefined => (target as { need?: Needs }).need;

const withOption =
  (need: Needs) =>
  (target: Callable): Needs => ({ ...ownNeeds(target), ...need });

const sourceOf = (name: Key, entry: unknown, lowering: Lowering): Source =>
  isDefinition(entry) ? lowering.part(name, entry) : toSource(lowering.key, entry);

const sourcesOf = (args: readonly unknown[], lowering: Lowering): Source[] =>
  Array.from(args, (entry, i) => sourceOf(String(i), entry, lowering));

const sourcesByName = (dependencies: Fields, lowering: Lowering): Map<Key, Source> =>
  new Map(entriesOf(dependencies).map(([name, entry]) => [name, sourceOf(name, entry, lowering)]));

function stepsOf({ calls = [], init }: Checked, lowering: Lowering): Step<Source>[] {
  const steps = calls.map(({ method, args }) => ({ method, args: sourcesOf(args ?? [], lowering) }));
  return init === undefined ? steps : [...steps, { method: init, args: [] }];
}
