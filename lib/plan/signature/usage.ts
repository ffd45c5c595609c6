// Follows an argument through a function's body, into its parents, and into the methods that keep it.
import { listTokens } from './code.ts';
import { declarerOf, readSignature, sourceOf } from './read.ts';
import { isOpaque, splitAtParameters } from './source.ts';
import { isCertain, LOST, type Read, type Use, usesOfArgument, usesOfField } from './uses.ts';

export { isCertain, type Read, type Use };

const known = /* @__PURE__ */ new WeakMap<object, (readonly Use[])[]>();

export const isRead = (use: Use): use is Use & Read => use.kind === 'read';
export const isLost = ({ kind }: Use): boolean => kind === 'lost';

export function parentOf(target: object): object | undefined {
  const parent = Object.getPrototypeOf(target);
  return typeof parent === 'function' && parent.prototype ? parent : undefined;
}

/** What the text of `target` itself does with its argument at `position`. */
export function ownUses(target: object, position: number): readonly Use[] {
  const all = known.get(target) ?? [];
  known.set(target, all);
  all[position] ??= readUses(sourceOf(target), position);
  return all[position];
}

export function readUses(source: string, position: number): readonly Use[] {
  return orLost(source, () => {
    const [head, rest] = splitAtParameters(source);
    const uses = usesOfArgument(listTokens(rest), position, /^function\s+([\w$]+)/.exec(head)?.[1] ?? '');
    // Calling a generator runs none of its body.
    return head.includes('*') && !/^class[\s{]/.test(head) ? uses.map((use) => delayed(use, 'later')) : uses;
  });
}

function orLost(source: string, read: () => readonly Use[]): readonly Use[] {
  try {
    return isOpaque(source) ? [LOST] : read();
  } catch {
    return [LOST];
  }
}

const delayed = (use: Use, timing: Read['timing']): Use =>
  isRead(use) && isCertain(use) ? { ...use, timing } : use;

/** What `target` and its parents do with the argument while they run. The keys of its own pattern are left out. */
export function usesOf(target: object, position: number): Use[] {
  let declarer: object | undefined = declarerOf(target);
  const uses = [...ownUses(declarer, position)];
  for (let at = uses.findIndex(isForwarded); at >= 0; at = uses.findIndex(isForwarded)) {
    const { position, copied } = uses[at] as Use & { position: number };
    const parent: object | undefined = declarer && parentOf(declarer);
    declarer = parent && declarerOf(parent);
    // One forward is followed. A second would need a second parent.
    for (const [i, use] of uses.entries()) if (isForwarded(use)) uses[i] = LOST;
    if (!declarer) break;
    const inherited = [...keysOf(declarer, position), ...ownUses(declarer, position)];
    uses.splice(at, 1, ...inherited.map((use) => (copied ? { ...use, copied } : use)));
  }

  // Code that cannot be followed may give the object names of its own, so no read after it is certain.
  let isTouched = uses.some((use) => use.kind === 'lost' && use.hoisted && !use.copied);
  let isKept = false;
  let isLostLater: boolean | undefined;
  return uses.map((use) => {
    isTouched ||= isLost(use) && !use.copied;
    isKept ||= use.kind === 'kept';
    if (isKept && isRead(use)) isLostLater ??= laterUses(target, uses).some(isLost);
    return (isTouched || isLostLater) && (use as Read).form !== 'key' ? delayed(use, 'maybe') : use;
  });
}

const isForwarded = ({ kind }: Use): boolean => kind === 'forwarded';

function keysOf(declarer: object, position: number): Use[] {
  const parameter = readSignature(declarer)?.[position];
  if (parameter?.kind === 'unknown') return [LOST];
  const keys = parameter?.kind === 'object' ? parameter.keys : [];
  return keys.map((key) => ({ kind: 'read', ...key, timing: 'certain', form: 'key' }));
}

/** What the methods of `target`, inherited ones included, do with the fields that `uses` keep the argument in. */
export function laterUses(target: object, uses: readonly Use[]): Use[] {
  return uses.flatMap((use) => {
    if (use.kind !== 'kept') return [];
    return methodsOf(target)
      .filter((source) => source.includes(use.field))
      .flatMap((source) =>
        orLost(source, () => {
          const text = /^class[\s{]/.test(source) ? source : splitAtParameters(source)[1];
          return usesOfField(listTokens(text), use.field);
        }),
      )
      .map((each) => ({ ...each, copied: use.copied }));
  });
}

/** A class is its prototype's `constructor`, so the initial values of its fields are among these texts. */
function methodsOf(target: { prototype?: object }): string[] {
  const found = new Set<unknown>([target]);
  for (let at = target.prototype; at && at !== Object.prototype; at = Object.getPrototypeOf(at)) {
    for (const key of Reflect.ownKeys(at)) {
      for (const part of Object.values(Object.getOwnPropertyDescriptor(at, key) as object)) found.add(part);
    }
  }
  return [...found].filter((each) => typeof each === 'function').map(sourceOf);
}
