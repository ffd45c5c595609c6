// Adds the parameters of parent classes to a signature, where a constructor passes its arguments to `super`.
import { isClass } from '../../values/classes.ts';
import { mergeNames, type Parameter } from '../signature/parameters.ts';
import { authoredSourceOf, declarerOf, ownSignature, readSignature } from '../signature/signature.ts';
import { ownUses, parentOf, usesOf } from './inherited-uses.ts';
import { isCertain, isRead, type NameRead } from './own-uses.ts';

/** `target`, and each parent that gets all of its arguments. */
export function forwardingChainOf(target: object): object[] {
  const line = [target];
  for (const each of line) {
    const parent = parentOf(each);
    if (parent && forwardsAll(each)) line.push(parent);
  }
  return line;
}

const forwardsAll = (target: object): boolean =>
  ownSignature(target) === 'inherited' ||
  (authoredSourceOf(target).includes('arguments') &&
    ownUses(target, 0).some((use) => use.kind === 'forwarded' && use.all));

/** Whether the body can reach keys that its pattern does not list, through `...rest` or `arguments`. */
export const mayHandOn = (target: object, pattern: { readonly rest: boolean }): boolean =>
  pattern.rest || authoredSourceOf(declarerOf(target)).includes('arguments');

/** The parameters that calling `target` has to fill, or undefined if they cannot be read. */
export function parametersOf(target: object): readonly Parameter[] | undefined {
  const own = readSignature(target);
  if (!own || !parentOf(target)) return own;
  return (own.length > 0 ? own : parametersOfFunctionParent(target)).map((parameter, position) => {
    if (parameter.kind !== 'object' || !mayHandOn(target, parameter)) return parameter;
    // A parent's body may read `opts.debug` and expect `undefined` when it is absent, so such a read is optional.
    const theirs = certainReads(target, position).map((read) => ({
      ...read,
      optional: read.optional || read.form !== 'key',
    }));
    return { ...parameter, keys: mergeNames([...parameter.keys, ...theirs]) };
  });
}

/**
 * The parameters of a parent that is written as a `function`, such as `EventEmitter`. Such a parent often comes from
 * a library, and its options are not services. So it gets arguments only if it would throw without them.
 */
function parametersOfFunctionParent(target: object): readonly Parameter[] {
  const parent = forwardingChainOf(target).find((each) => readSignature(each)?.length) ?? target;
  const parameters = readSignature(parent) as Parameter[];
  const wouldThrow = parameters
    .slice(0, declarerOf(parent).length)
    .some(({ kind }, i) => kind === 'object' || certainReads(parent, i).some(({ form }) => form !== 'chain'));
  return wouldThrow ? parameters : [];
}

const certainReads = (target: object, position: number): NameRead[] =>
  usesOf(target, position).filter(isRead).filter(isCertain);

/** The parents' parameters after the first `count`, which a subclass passes on without naming them. */
export function furtherParameters(target: object, count: number): Parameter[] {
  const further: Parameter[] = [];
  for (const each of forwardingChainOf(target).slice(1).filter(isClass)) {
    for (const parameter of readSignature(each)?.slice(count + further.length) ?? []) {
      if (parameter.kind !== 'name') return further;
      further.push(parameter);
    }
  }
  return further;
}
