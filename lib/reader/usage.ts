// Follows an argument through a function's body, into its parents, and into the methods that keep it.
import { listTokens } from './code.ts';
import type { Timing } from './mentions.ts';
import { ownSignature, sourceOf } from './signature.ts';
import { isOpaque, splitAtParameters } from './source.ts';
import { isCertain, isLost, isRead, LOST, type Use, usesOfArgument, usesOfField } from './uses.ts';

const CLASS = /^class[\s{]/;

const known = /* @__PURE__ */ new WeakMap<object, (readonly Use[])[]>();

export function parentOf(target: object): object | undefined {
  const parent = Object.getPrototypeOf(target);
  return typeof parent === 'function' && parent.prototype ? parent : undefined;
}

/** What `target` itself does with its argument at `position`, in its signature and in its body. */
export function ownUses(target: object, position: number): readonly Use[] {
  const signature = ownSignature(target);
  if (signature === 'inherited') return [{ kind: 'forwarded', position, all: true }];
  const parameter = signature?.[position];
  const keys = parameter?.kind === 'object' ? parameter.keys : [];
  const all = known.get(target) ?? [];
  known.set(target, all);
  all[position] ??= [
    ...keys.map((key): Use => ({ kind: 'read', ...key, timing: 'first', form: 'key' })),
    ...readUses(sourceOf(target), position),
  ];
  return all[position];
}

export const readUses = (source: string, position: number): readonly Use[] =>
  orLost(source, () => {
    const [head, rest] = splitAtParameters(source);
    const uses = usesOfArgument(listTokens(rest), position, /^function\s+([\w$]+)/.exec(head)?.[1]);
    // Calling a generator runs none of its body.
    return head.includes('*') && !CLASS.test(head) ? uses.map((use) => delayed(use, 'later')) : uses;
  });

function orLost(source: string, read: () => readonly Use[]): readonly Use[] {
  try {
    return isOpaque(source) ? [LOST] : read();
  } catch {
    return [LOST];
  }
}

const delayed = (use: Use, timing: Timing): Use =>
  isRead(use) && isCertain(use) && use.form !== 'key' ? { ...use, timing } : use;

/** What `target` and its parents do with the argument while they run, in the order in which they do it. */
export function usesOf(target: object, position: number): Use[] {
  const uses = [...ownUses(target, position)];
  for (let parent = parentOf(target); ; parent = parent && parentOf(parent)) {
    const forwards = uses.filter((use) => use.kind === 'forwarded');
    const [only, more] = forwards;
    if (!only) break;
    if (more || !parent) return [LOST];
    const inherited = ownUses(parent, only.position);
    uses.splice(
      uses.indexOf(only),
      1,
      ...inherited.map((use) => (only.copied ? { ...use, copied: true } : use)),
    );
  }

  // Code that cannot be followed may give the object names of its own, so no read after it is certain.
  let isTouched = uses.some((use) => use.kind === 'lost' && use.hoisted && !use.copied);
  let isKept = false;
  let isLostLater: boolean | undefined;
  return uses.map((use) => {
    isTouched ||= isLost(use) && !use.copied;
    isKept ||= use.kind === 'kept';
    if (isKept && isRead(use)) isLostLater ??= laterUses(target, uses).some(isLost);
    return isTouched || isLostLater ? delayed(use, 'maybe') : use;
  });
}

/** What the methods of `target`, inherited ones included, do with the fields that `uses` keep the argument in. */
export const laterUses = (target: object, uses: readonly Use[]): Use[] =>
  uses.flatMap((use) => {
    if (use.kind !== 'kept') return [];
    const { field, copied } = use;
    const usesIn = (source: string): Use[] =>
      usesOfField(listTokens(CLASS.test(source) ? source : splitAtParameters(source)[1]), field);
    return methodsOf(target)
      .filter((source) => source.includes(field))
      .flatMap((source) => orLost(source, () => usesIn(source)))
      .map((each) => ({ ...each, copied }));
  });

/** A class is its prototype's `constructor`, so the initial values of its fields are among these texts. */
function methodsOf(target: { prototype?: object }): string[] {
  const found = new Set<unknown>([target]);
  for (let at = target.prototype; at && Object.getPrototypeOf(at); at = Object.getPrototypeOf(at)) {
    for (const key of Reflect.ownKeys(at)) {
      for (const part of Object.values(Object.getOwnPropertyDescriptor(at, key) as object)) found.add(part);
    }
  }
  return [...found].filter((each) => typeof each === 'function').map(sourceOf);
}
