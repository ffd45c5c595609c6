import { failure, type Problem, problem, problemsOf, TenonError } from '../../errors/error.ts';
import { quote, typeOf } from '../../errors/words.ts';
import { createGate, type Gate } from '../../needs/gate.ts';
import type { Needs } from '../../needs/types.ts';
import { unwrap } from '../../needs/write.ts';
import { type Fields, isPlain, type Key, keysOf } from '../../values/plain.ts';
import { type Argument, type Deferrer, evaluate, isKnown } from '../argument.ts';
import { type Node, report } from '../node.ts';
import { type Named, readSignature } from '../signature/read.ts';
import { declaredNames, findFor, named } from '../wire.ts';

interface Binding {
  readonly name: Key;
  readonly need: unknown;
  readonly argument: Argument;
}

/** Gives `node` its contracts, if it has needs. False if they are malformed, which is then among its problems. */
export function attachContracts(node: Node): boolean {
  const { recipe } = node;
  try {
    const needs = recipe.needs?.(recipe.target);
    if (needs !== undefined) node.contracts = new Contracts(node, needs);
    return true;
  } catch (error) {
    const unreadable = problem('DEFINITION', [], `Reading the need of ${quote(node.key)} threw.`);
    for (const each of error instanceof TenonError ? problemsOf(error) : [unreadable]) {
      report(node, { ...each, path: [] });
    }
    return false;
  }
}

/** A node's needs, and where the value for each comes from. */
export class Contracts {
  readonly names: readonly Key[];
  readonly gate: Gate;
  readonly bindings: Binding[] = [];
  /** False if the target takes the gate and checks for itself. */
  beforeCall = true;
  readonly #node: Node;
  readonly #needs: Needs;

  constructor(node: Node, needs: Needs) {
    if (!isPlain(needs)) {
      throw failure('DEFINITION', [], `The need of ${quote(node.key)} is ${typeOf(needs)}, not an object.`);
    }
    const shared = new Map<Key, boolean>();
    this.#node = node;
    this.#needs = needs;
    this.names = keysOf(needs);
    this.gate = createGate(
      node.key,
      node.recipe.proxies,
      (name) => shared.get(name) ?? shared.set(name, this.#isShared(name)).get(name) === true,
    );
    for (const name of this.names) this.gate.contract(name, needs[name]);
  }

  has(name: Key): boolean {
    return Object.hasOwn(this.#needs, name);
  }

  /** Whether the need called `name` lets its dependency be absent. */
  waives(name: Key): boolean {
    return this.has(name) && this.gate.contract(name, this.#needs[name]).optional;
  }

  /** Puts `argument` under the need called `name`, if there is one. */
  bind(name: Key, argument: Argument): Argument {
    if (!this.has(name)) return argument;
    const place = this.bindings.push({ name, need: this.#needs[name], argument }) - 1;
    return this.beforeCall ? { kind: 'checked', place } : argument;
  }

  /** Binds explicit `args`. A need finds its own by the parameter's name or, in minified code, by the reference's. */
  bindArguments(): void {
    const node = this.#node;
    const sources = node.recipe.args;
    if (!sources || !this.beforeCall || node.recipe.pure) return;

    const parameters = readSignature(node.recipe.target);
    const rest = new Set(declaredNames(node));
    const claim = (argument: Argument, ...names: (Key | undefined)[]): Argument => {
      const name = names.find((each) => rest.delete(each as Key));
      return name === undefined ? argument : this.bind(name, argument);
    };
    node.args = node.args.map((argument, i) => {
      const source = sources[i] as { key?: Key };
      const whole = claim(argument, (parameters?.[i] as Named | undefined)?.name, source.key);
      return whole.kind === 'object'
        ? { ...whole, items: whole.items.map((item, k) => claim(item, whole.keys[k])) }
        : whole;
    });
    // What is left may be a key of a literal object, which only the target reads.
    for (const name of rest) {
      const holder = sources.find(
        (each) => each.kind === 'constant' && Object.hasOwn(Object(each.value), name),
      );
      if (holder) this.bind(name, { kind: 'constant', value: (holder as { value: Fields }).value[name] });
      else named(node, name);
    }
  }

  /** Every declared dependency as one object, for a target that checks them itself. */
  properties(partial: boolean): Argument {
    const node = this.#node;
    this.beforeCall = false;
    const keys = declaredNames(node).filter(
      (name) => !partial || node.recipe.dependencies?.has(name) || findFor(node, name),
    );
    return { kind: 'object', keys, items: keys.map((name) => named(node, name)) };
  }

  /** Checks the bindings against `values`, and gives what is to be injected for each. */
  pass(values: readonly unknown[], deferrer?: Deferrer, bindings = this.bindings): unknown[] {
    const problems: Problem[] = [];
    const checked = bindings.map(({ name, need, argument }) => {
      const value = evaluate(argument, values, deferrer);
      return this.gate.check(name, need, this.beforeCall ? value : unwrap(value), problems);
    });
    if (problems.length > 0) throw new TenonError(problems);
    return checked;
  }

  /** The same, ahead of a build: only for the bindings whose dependencies are all `ready`. */
  passKnown(values: readonly unknown[], ready: (node: Node) => unknown): unknown[] {
    const known = this.bindings.filter(({ argument }) => isKnown(argument, this.#node.deps, ready));
    return this.pass(values, undefined, known);
  }

  /** Whether the dependency called `name` is the same for every instance. */
  #isShared(name: Key): boolean {
    const {
      args: [properties],
      deps,
    } = this.#node;
    // A need that is only found on the instance has no binding, but is among the properties.
    const argument =
      this.bindings.find((each) => each.name === name)?.argument ??
      (properties?.kind === 'object' ? properties.items[properties.keys.indexOf(name)] : undefined);
    return argument !== undefined && isKnown(argument, deps, (each) => each.lifetime === 'singleton');
  }
}
