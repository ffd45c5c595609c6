// Opens a scope with its inputs, and finds an input again.
import type { Input } from '../../definitions/records/recipe.ts';
import { isDefinition } from '../../definitions/records/record.ts';
import { failure } from '../../errors/error.ts';
import { quote, suggest, typeOf } from '../../errors/words.ts';
import { inputsOf } from '../../plan/graph/plan.ts';
import { type Fields, type Key, keysOf } from '../../values/plain.ts';
import type { Builder, Scope, ScopeKind } from '../base/state.ts';
import { kindBelow } from './kinds.ts';
import { assertOpen, newScope } from './scope.ts';

const hasOwn = Object.prototype.hasOwnProperty;

/**
 * Opens a scope below `parent`. With `takesUnnamed`, a named scope also takes the inputs that name no scope.
 * With `readInput`, `given` only says which inputs there are, and each is read when it is first needed.
 */
export function openScope(
  parent: Scope,
  given: Fields,
  name: string,
  takesUnnamed = false,
  readInput?: Scope['readInput'],
): Scope {
  assertOpen(parent);
  if (typeof given !== 'object' || given === null) {
    throw failure('INPUT', [], `The inputs of a scope must be an object, not ${typeOf(given)}.`);
  }
  const kind = kindBelow(parent.kind, name, takesUnnamed);
  const scope = newScope(kind, parent);
  scope.inputs = new Array(kind.runtime.inputCount);
  scope.readInput = readInput;

  // Inside a for-in loop V8 needs no lookup for `given[key]` or for `hasOwn`.
  let found = 0;
  for (const key in given) {
    if (!hasOwn.call(given, key)) continue;
    const inputs = kind.inputsByName.get(key);
    if (inputs === undefined) throw undeclared(kind, key);
    found += inputs.length;
    if (readInput) continue;
    for (let i = 0; i < inputs.length; i++) acceptInput(scope, inputs[i] as Builder, given[key]);
  }
  if (found < kind.inputs.length) acceptRest(scope, given);
  return scope;
}

/** Whether `given` holds an input that names no scope, and that a scope called `name` would not take anyway. */
export function hasUnnamedInput(parent: Scope, given: Fields, name: string): boolean {
  const [named, both] = [kindBelow(parent.kind, name, false), kindBelow(parent.kind, name, true)];
  return keysOf(Object(given)).some((key) => both.inputsByName.has(key) && !named.inputsByName.has(key));
}

/** The inputs that a for-in loop does not show: symbols, and those that were not given. */
function acceptRest(scope: Scope, given: Fields): void {
  for (const input of scope.kind.inputs) {
    const { key } = input.node;
    if (input.slot in scope.inputs) continue;
    if (Object.hasOwn(given, key)) {
      if (!scope.readInput) acceptInput(scope, input, given[key]);
    } else if (!isInherited(scope, input)) acceptInput(scope, input, undefined);
  }
}

export function inputOf(from: Scope, input: Builder): unknown {
  const { slot, node } = input;
  for (let scope: Scope | undefined = from; scope; scope = scope.parent) {
    const { inputs, kind, readInput } = scope;
    // A hole in the array is an input that this scope has not been given, or has not read yet.
    if (slot in inputs && (inputs[slot] !== undefined || !isInherited(scope, input))) return inputs[slot];
    if (readInput && kind.inputsByName.get(node.key)?.includes(input)) {
      const value = readInput(node.key);
      if (value !== undefined || !isInherited(scope, input)) return acceptInput(scope, input, value);
    }
  }
  return undefined;
}

const isInherited = ({ kind }: Scope, { node }: Builder): boolean =>
  kind.parent?.inputsInReach.has(node) === true;

function acceptInput(scope: Scope, { node, slot }: Builder, given: unknown): unknown {
  const { name, optional, filter } = node.recipe.input as Input;
  if (given === undefined && !optional) {
    const what = `The scope needs the input ${quote(name)}, which is undefined.`;
    throw failure('INPUT', [name], what, 'Pass it, or declare it optional.');
  }
  // Awilix's scopes take `asValue(user)`, and a service would get the record in place of the user.
  if (node.plan.table.options.strict && !filter && isDefinition(given)) {
    throw failure('INPUT', [name], `The input ${quote(name)} is a definition.`, 'Pass the value itself.');
  }
  const value = filter ? filter(given) : given;
  if (node.recipe.dispose && given !== undefined && !scope.owned?.some((each) => each.instance === value)) {
    // An input was there before anything was built, so it is disposed last.
    scope.owned = [{ node, instance: value }, ...(scope.owned ?? [])];
  }
  scope.inputs[slot] = value;
  return value;
}

function undeclared({ runtime, inputsByName }: ScopeKind, key: Key): Error {
  const elsewhere = inputsOf(runtime.plan).find((node) => node.key === key);
  const fix = elsewhere
    ? `It is declared for ${elsewhere.scope ? `scopes named ${quote(elsewhere.scope)}` : 'unnamed scopes'}.`
    : (suggest(key, inputsByName.keys()) ?? 'Declare it with asInput().');
  return failure('INPUT', [key], `${quote(key)} is not an input of this scope.`, fix);
}
