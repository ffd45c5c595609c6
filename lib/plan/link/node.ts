// Links one node: looks up every name that it uses. The nodes that it finds are not linked here.
import type { ArgumentSource, Recipe } from '../../definitions/records/recipe.ts';
import { problem } from '../../errors/error.ts';
import { quote } from '../../errors/words.ts';
import { readSignature, type WantedName } from '../../reader/signature/signature.ts';
import type { Fields, Key } from '../../values/plain.ts';
import { report } from '../graph/node.ts';
import { innerNode, nodeOf } from '../graph/plan.ts';
import type { Argument, Contracts, Node } from '../graph/state.ts';
import { attachContracts, bind, isWaived } from './contracts.ts';
import { byConvention, servicesFor } from './convention.ts';
import { declaredNames, findFor, UNRESOLVED, wire, wireName } from './reference.ts';

export function link(node: Node): void {
  if (!attachContracts(node)) return;
  const { args, steps, call, pure, drive } = node.recipe;
  node.args = args ? wireAll(node, args) : byConvention(node);
  if (steps) node.steps = steps.map(({ method, args }) => ({ method, args: wireAll(node, args) }));
  if (args && node.contracts?.beforeCall && !pure && !drive) bindExplicit(node, args);
  if (call === 'choose') node.branches = node.entry.parts.map((part) => nodeOf(node.plan, part));
}

const wireAll = (node: Node, sources: readonly ArgumentSource[]): Argument[] =>
  sources.map((source) => wireArgument(node, source));

function wireArgument(node: Node, source: ArgumentSource): Argument {
  switch (source.kind) {
    case 'services':
      return servicesFor(node, source.of, source.position);
    case 'work':
      return linkWork(node, source.recipe);
    case 'filler':
      return fillerOf(node, source.name);
    case 'properties':
      return propertiesOf(node, source.partial);
    case 'gate':
      return { kind: 'constant', value: node.contracts?.gate };
    default:
      return wire(node, source);
  }
}

/** Like the target of a lazy, a handler's work is checked and drawn with the handler, but is built later. */
function linkWork(handler: Node, recipe: Recipe): Argument {
  const node = innerNode(handler.plan, recipe, handler.key, handler.entry.home);
  handler.lazies.push(node);
  return { kind: 'lazy', node };
}

function fillerOf(external: Node, name: Key): Argument {
  const { recipe, key } = external;
  if (recipe.dependencies || isWaived(external, name) || findFor(external, name))
    return wireName(external, name);
  const fix = `Define ${quote(name)} in the host, or fill it with register or override.`;
  report(external, problem('MISSING', [], `${quote(key)} is an external that nothing fills.`, fix));
  return UNRESOLVED;
}

/** Every declared dependency as one object, for a target that checks them itself. */
function propertiesOf(node: Node, partial: boolean): Argument {
  (node.contracts as Contracts).beforeCall = false;
  const keys = declaredNames(node).filter(
    (name) => !partial || node.recipe.dependencies?.has(name) || findFor(node, name),
  );
  return { kind: 'object', keys, items: keys.map((name) => wireName(node, name)) };
}

/** Ties each need to one of `args`: by the parameter's name or, in minified code, by the name in the reference. */
function bindExplicit(node: Node, sources: readonly ArgumentSource[]): void {
  const parameters = readSignature(node.recipe.target);
  const rest = new Set(declaredNames(node));
  const claim = (argument: Argument, ...names: (Key | undefined)[]): Argument => {
    const name = names.find((each) => rest.delete(each as Key));
    return name === undefined ? argument : bind(node, name, argument);
  };
  node.args = node.args.map((argument, i) => {
    const source = sources[i] as { key?: Key };
    const whole = claim(argument, (parameters?.[i] as WantedName | undefined)?.name, source.key);
    return whole.kind === 'object'
      ? { ...whole, items: whole.items.map((item, k) => claim(item, whole.keys[k])) }
      : whole;
  });
  // A need that is left may name a key of a constant object, as in `args: [{ port: 80 }]`.
  for (const name of rest) {
    const holder = sources.find(
      (each) => each.kind === 'constant' && Object.hasOwn(Object(each.value), name),
    );
    if (holder) bind(node, name, { kind: 'constant', value: (holder as { value: Fields }).value[name] });
    else wireName(node, name);
  }
}
