// Follows an argument through a function's body, into parent classes, and into methods that read it from a field.

import { authoredSourceOf, ownSignature } from '../signature/signature.ts';
import { isOpaque, splitAtParameters } from '../signature/source.ts';
import { type Code, listTokens } from './code.ts';
import type { Timing } from './mentions.ts';
import {
  type ArgumentUse,
  handsOnThis,
  isCertain,
  isKept,
  isLost,
  isRead,
  LOST_USE,
  type NameRead,
  usesOfArgument,
  usesOfField,
} from './own-uses.ts';

const STARTS_CLASS = /^class[\s{]/;
// Every method is read again for each field that keeps the argument. This limit keeps the time linear.
const MOST_FIELDS = 10;

const usesByTarget = /* @__PURE__ */ new WeakMap<object, (readonly ArgumentUse[])[]>();

export function parentOf(target: object): object | undefined {
  const parent = Object.getPrototypeOf(target);
  return typeof parent === 'function' && parent.prototype ? parent : undefined;
}

/** The uses of the argument at `position` in the signature and body of `target` itself, without its parents. */
export function ownUses(target: object, position: number): readonly ArgumentUse[] {
  const signature = ownSignature(target);
  if (signature === 'inherited') return [{ kind: 'forwarded', position, all: true }];
  const parameter = signature?.[position];
  const keys = parameter?.kind === 'object' ? parameter.keys : [];
  const all = usesByTarget.get(target) ?? [];
  usesByTarget.set(target, all);
  all[position] ??= [
    ...keys.map((key): ArgumentUse => ({ ...certainRead(key.name), ...key, form: 'key' })),
    ...readUses(authoredSourceOf(target), position),
  ];
  return all[position];
}

// A fast path for the usual constructor, which only copies services into fields: `this.db = deps.db`. At start-up the
// engine has not optimised the token walk yet, and one match is much cheaper.
const COPYING = /^\(([\w$]+)\) ?\{\s*((?:this\.[\w$#]+ ?= ?\1\.[\w$]+(?:[;,\s]+|(?=\})))*)\}/;

export const readUses = (source: string, position: number): readonly ArgumentUse[] =>
  orLost(source, () => {
    const [head, rest] = splitAtParameters(source);
    const isClass = STARTS_CLASS.test(head);
    const copies = isClass && position === 0 ? COPYING.exec(rest)?.[2] : undefined;
    if (copies)
      return Array.from(copies.matchAll(/=[^.]*\.([\w$]+)/g), ([, name]) => certainRead(name as string));

    const code = listTokens(rest);
    // In a compiled async function, only the end of the compiler's wrapper may follow the body.
    const tail = isClass ? '' : code.source.slice(code.tokens.at(-1)?.offset);
    if (/\w/.test(tail.replace(/apply\(this, ?arguments/, ''))) return [LOST_USE];
    const uses = usesOfArgument(code, position, /^function\s+([\w$]+)/.exec(head)?.[1]);
    // `this.deps.db` is read during construction, but a method may have replaced the field by then.
    const field = uses.find(isKept)?.field;
    for (const read of field ? usesOfField(code, field).filter(isRead) : []) {
      uses.push(delayed({ ...read, form: 'field' }, 'maybe'));
    }
    // Calling a generator runs none of its body.
    return head.includes('*') && !isClass ? uses.map((use) => delayed(use, 'later')) : uses;
  });

const certainRead = (name: string): NameRead => ({
  kind: 'read',
  name,
  optional: false,
  timing: 'certain',
  form: 'plain',
});

function orLost(source: string, read: () => readonly ArgumentUse[]): readonly ArgumentUse[] {
  try {
    return isOpaque(source) ? [LOST_USE] : read();
  } catch {
    return [LOST_USE];
  }
}

const delayed = (use: ArgumentUse, timing: Timing): ArgumentUse =>
  isRead(use) && isCertain(use) ? { ...use, timing } : use;

/** The uses of the argument while `target` and its parent constructors run, in the order in which they happen. */
export function usesOf(target: object, position: number): ArgumentUse[] {
  const uses = withParents(target, position);
  // After `setUp(deps)`, unseen code may have added names to `deps`. So no read after a lost use is certain.
  let lost: ArgumentUse | undefined = uses.find((use) => isLost(use) && use.hoisted && !use.copied);
  const keptAt = uses.findIndex(isKept);
  const isReadAfter = keptAt >= 0 && uses.slice(keptAt).filter(isRead).some(isCertain);
  return uses.map((use, at) => {
    if (isLost(use) && (!lost || lost.copied)) lost = use;
    if (at === keptAt && isReadAfter) lost ??= laterUses(target, uses).find(isLost);
    return lost && (use.copied || !lost.copied) ? delayed(use, 'maybe') : use;
  });
}

/** All uses of the argument: during construction, and later in methods. */
export function allUses(target: object, position: number): ArgumentUse[] {
  const uses = usesOf(target, position);
  return [...uses, ...laterUses(target, uses)];
}

/** The uses in `target`, with each `super(deps)` replaced by the uses in the parent. */
function withParents(target: object, position: number): ArgumentUse[] {
  const uses = [...ownUses(target, position)];
  const taken = new Set<string>();
  for (let parent = parentOf(target); ; parent = parent && parentOf(parent)) {
    const [forward, another] = uses.filter((use) => use.kind === 'forwarded');
    if (!forward) return uses;
    if (another || !parent) return [LOST_USE];
    // With `({ db, ...rest })` and `super(rest)`, the parent does not get `db`.
    const { copied } = forward;
    for (const use of copied ? uses : []) if (isRead(use) && use.form === 'key') taken.add(use.name);
    const inherited = ownUses(parent, forward.position)
      .filter((use) => !(isRead(use) && taken.has(use.name)))
      .map((use) => (copied ? { ...use, copied } : use));
    uses.splice(uses.indexOf(forward), 1, ...inherited);
  }
}

/** After `this.deps = deps`, the uses of `this.deps` in the methods of `target`, inherited methods included. */
function laterUses(target: object, uses: readonly ArgumentUse[]): ArgumentUse[] {
  const kept = uses.filter(isKept);
  if (kept.length > MOST_FIELDS) return [LOST_USE];
  return kept.flatMap(({ field, copied }) => {
    return textsOf(target)
      .filter((source) => source.includes(field))
      .flatMap((source) => orLost(source, () => usesOfField(codeOf(source), field)))
      .map((use) => ({ ...use, copied, timing: 'later' as const }));
  });
}

/**
 * Whether unseen code may reach the argument: it is kept in a public field, and the instance is passed on, as in
 * `register(this)`. `isHandedOn` says that the caller already knows the instance is passed on.
 */
export const isKeptInView = (target: object, position: number, isHandedOn: boolean): boolean =>
  usesOf(target, position).some((use) => isKept(use) && !use.field.startsWith('#')) &&
  (isHandedOn ||
    textsOf(target).some(
      (source) => orLost(source, () => (handsOnThis(codeOf(source)) ? [LOST_USE] : [])).length,
    ));

/** The source of `target` and of its methods. The source of a class includes the initial values of its fields. */
const textsOf = (target: object): string[] => [...new Set([authoredSourceOf(target), ...methodsOf(target)])];

const codeOf = (source: string): Code =>
  listTokens(STARTS_CLASS.test(source) ? source : splitAtParameters(source)[1]);

/** The texts of the methods and accessors that instances of `target` have, or only of those called `name`. */
export function methodsOf(target: object, name?: PropertyKey): string[] {
  const found = new Set<unknown>();
  for (
    let at = (target as { prototype?: object }).prototype;
    at && Object.getPrototypeOf(at);
    at = Object.getPrototypeOf(at)
  ) {
    for (const key of name === undefined ? Reflect.ownKeys(at) : [name]) {
      for (const part of Object.values(Object.getOwnPropertyDescriptor(at, key) ?? {})) found.add(part);
    }
  }
  return [...found].filter((each) => typeof each === 'function').map(authoredSourceOf);
}
