// Adds to a signature what the parents take, where a constructor hands its arguments on to them.
import { isClass } from '../values/classes.ts';
import { merged, type Named, type Parameter } from './parameters.ts';
import { declarerOf, ownSignature, readSignature, sourceOf } from './signature.ts';
import { ownUses, parentOf, usesOf } from './usage.ts';
import { isCertain, isRead, type Read, type Use } from './uses.ts';

/** `target`, and each parent that gets all of its arguments. */
export function lineOf(target: object): object[] {
  const line = [target];
  for (
    let parent = parentOf(target);
    parent && forwardsAll(line.at(-1) as object);
    parent = parentOf(parent)
  ) {
    line.push(parent);
  }
  return line;
}

const forwardsAll = (target: object): boolean =>
  ownSignature(target) === 'inherited' ||
  (sourceOf(target).includes('arguments') &&
    ownUses(target, 0).some((use) => use.kind === 'forwarded' && use.all));

/** The parameters that calling `target` has to fill, or undefined if they cannot be read. */
export function parametersOf(target: object): readonly Parameter[] | undefined {
  let parameters = readSignature(target);
  if (!parameters || !parentOf(target)) return parameters;
  if (parameters.length === 0) {
    // A parent written as a function is often a library's, whose options are no services.
    const taker = lineOf(target).find((each) => readSignature(each)?.length);
    if (!taker || !cannotGoWithout(taker)) return parameters;
    parameters = readSignature(taker) as Parameter[];
  }
  return parameters.map((parameter, position) =>
    parameter.kind === 'object' && (parameter.rest || forwardsAny(declarerOf(target)))
      ? { ...parameter, keys: keysAt(target, position) }
      : parameter,
  );
}

const forwardsAny = (target: object): boolean => /arguments/.test(sourceOf(target));

/** Whether it would certainly throw if it were given nothing. */
const cannotGoWithout = (taker: object): boolean =>
  (readSignature(taker) as Parameter[]).some(
    ({ kind }, position) =>
      position < declarerOf(taker).length &&
      (kind === 'object' || usesOf(taker, position).some((use) => isSure(use) && use.form !== 'chain')),
  );

const isSure = (use: Use): use is Use & Read => isRead(use) && isCertain(use);

/** A plain object gives `undefined` for a name that it lacks, and a parent's body may be counting on that. */
const keysAt = (target: object, position: number): Named[] =>
  merged([
    ...((readSignature(target)?.[position] as { keys?: Named[] } | undefined)?.keys ?? []),
    ...usesOf(target, position)
      .filter(isSure)
      .map(({ name, optional, form }) => ({ name, optional: optional || form !== 'key' })),
  ]);

/** The parameters that parents list after the first `count`, and that a subclass hands on without naming them. */
export function furtherParameters(target: object, count: number): Parameter[] {
  const further: Parameter[] = [];
  for (const each of lineOf(target).slice(1).filter(isClass)) {
    for (const parameter of readSignature(each)?.slice(count + further.length) ?? []) {
      if (parameter.kind !== 'name') return further;
      further.push(parameter);
    }
  }
  return further;
}
