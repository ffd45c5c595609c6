import type { Input } from '../definitions/recipe.ts';
import { failure } from '../errors/error.ts';
import { quote, suggest, typeOf } from '../errors/words.ts';
import { inputsOf } from '../plan/plan.ts';
import type { Fields, Key } from '../values/plain.ts';
import { assertOpen, newScope, type Scope } from './scope.ts';
import { chainOf, type Shape, shapeBelow } from './shape.ts';
import type { Unit } from './unit.ts';

const hasOwn = Object.prototype.hasOwnProperty;

/**
 * Opens a scope below `parent`. With `readInput`, `given` only says which inputs there are, and each is read
 * when it is first needed.
 */
export function openScope(parent: Scope, given: Fields, name: string, readInput?: Scope['readInput']): Scope {
  assertOpen(parent);
  if (typeof given !== 'object' || given === null) {
    throw failure('INPUT', [], `The inputs of a scope must be an object, not ${typeOf(given)}.`);
  }
  const shape = shapeBelow(parent.shape, name);
  const { inputs } = shape;
  const scope = newScope(shape, parent);
  scope.inputs = new Array(shape.root.inputCount);
  scope.readInput = readInput;

  // Inside a for-in loop V8 needs no lookup for `given[key]` or for `hasOwn`, and a scope has few inputs.
  let found = 0;
  for (const key in given) {
    if (!hasOwn.call(given, key)) continue;
    const before = found;
    for (let i = 0; i < inputs.length; i++) {
      const unit = inputs[i] as Unit;
      if (unit.node.key !== key) continue;
      found++;
      if (!readInput) accept(scope, unit, given[key]);
    }
    if (found === before) throw undeclared(shape, key);
  }
  if (found < inputs.length) acceptRest(scope, given);
  return scope;
}

/** The inputs that a for-in loop does not show: symbols, and those that were not given. */
function acceptRest(scope: Scope, given: Fields): void {
  const { inputs, parent } = scope.shape;
  for (const unit of inputs) {
    const { key } = unit.node;
    if (unit.slot in scope.inputs) continue;
    if (Object.hasOwn(given, key)) {
      if (!scope.readInput) accept(scope, unit, given[key]);
    } else if (!isDeclaredIn(parent, unit)) accept(scope, unit, undefined);
  }
}

export function inputOf(from: Scope, unit: Unit): unknown {
  for (let scope: Scope | undefined = from; scope; scope = scope.parent) {
    const { inputs, shape, readInput } = scope;
    // A hole is an input that this scope has not been given, or has not read yet.
    if (unit.slot in inputs && (inputs[unit.slot] !== undefined || !isDeclaredIn(shape.parent, unit))) {
      return inputs[unit.slot];
    }
    if (readInput && shape.inputs.includes(unit)) {
      const value = readInput(unit.node.key);
      if (value !== undefined || !isDeclaredIn(shape.parent, unit)) return accept(scope, unit, value);
    }
  }
  return undefined;
}

const isDeclaredIn = (shape: Shape | undefined, unit: Unit): boolean =>
  shape?.name !== undefined && chainOf(shape).some((each) => each.inputs.includes(unit));

function accept(scope: Scope, { node, slot }: Unit, given: unknown): unknown {
  const { name, optional, filter } = node.recipe.input as Input;
  if (given === undefined && !optional) {
    const what = `The scope needs the input ${quote(name)}, which is undefined.`;
    throw failure('INPUT', [name], what, 'Pass it, or declare it optional.');
  }
  const value = filter ? filter(given) : given;
  if (node.recipe.dispose && given !== undefined && !scope.owned?.some((each) => each.instance === value)) {
    scope.owned = [{ node, instance: value }, ...(scope.owned ?? [])];
  }
  scope.inputs[slot] = value;
  return value;
}

function undeclared({ root, inputs }: Shape, key: Key): Error {
  const names = inputs.map(({ node }) => node.key);
  const elsewhere = inputsOf(root.plan).find((node) => node.key === key);
  const fix = elsewhere
    ? `It is declared for ${elsewhere.scope ? `scopes named ${quote(elsewhere.scope)}` : 'unnamed scopes'}.`
    : (suggest(key, names) ?? 'Declare it with asInput().');
  return failure('INPUT', [key], `${quote(key)} is not an input of this scope.`, fix);
}
