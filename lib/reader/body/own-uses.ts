// Finds the uses of an argument in one function's own text: the names read from it, and where it is passed or kept.

import { type Parameter, readPattern, type WantedName } from '../signature/parameters.ts';
import { nameOfToken, Tokens } from '../signature/tokens.ts';
import { type Code, endsExpression, isWritten, type Token, textAt, textOf } from './code.ts';
import { type Mention, mentionsOf, type Timing } from './mentions.ts';

export interface NameRead extends WantedName {
  readonly kind: 'read';
  readonly timing: Timing;
  /** How the read is written: `key` is `({ db })`, `chain` is `opts?.db`, `field` is `this.deps.db`. */
  readonly form: 'key' | 'chain' | 'field' | 'plain';
}

export type ArgumentUse = (
  | NameRead
  /** `this.deps = deps` */
  | { readonly kind: 'kept'; readonly field: string }
  /** `super(deps)`. The parent gets it at `position`. */
  | { readonly kind: 'forwarded'; readonly position: number; readonly all: boolean }
  /** `'db' in deps`, `!deps`, or `deps` as the `this` of `deps.log()`. Reads no name, but needs the live object. */
  | { readonly kind: 'tested' }
  /** A use that the reader cannot follow, such as `setUp(deps)`. A `hoisted` use may run before the code above it. */
  | { readonly kind: 'lost'; readonly hoisted?: boolean }
) & {
  /** True for a use of `rest` in `({ db, ...rest })`. That copy has only the argument's own enumerable keys. */
  readonly copied?: boolean;
};

export const LOST_USE: ArgumentUse = { kind: 'lost', hoisted: true };

export const isRead = (use: ArgumentUse): use is ArgumentUse & NameRead => use.kind === 'read';
export const isKept = (use: ArgumentUse): use is ArgumentUse & { kind: 'kept' } => use.kind === 'kept';
export const isLost = (use: ArgumentUse): use is ArgumentUse & { kind: 'lost' } => use.kind === 'lost';
export const isCertain = ({ timing }: { timing: Timing }): boolean =>
  timing === 'first' || timing === 'certain';

// Compilers and authors keep `this` under these names.
const SELF = /^_?(?:this|self|that)\d*$/;

const TESTED = /(?:!|(?:^| )typeof|==|['"] in) @|(?:^| )if \( @ \)$|@ (?:[=!]==?|&&|\?)$/;

/** The uses of the argument at `position`, in the order of the text. `ownName` is the name of the function. */
export function usesOfArgument(code: Code, position: number, ownName = ''): ArgumentUse[] {
  const { name, rest, others, isUnknown } = namesFor(code, position);
  if (isUnknown) return [LOST_USE];
  const found = [name, rest, others, 'arguments'].flatMap((each) =>
    each && code.tokens.some(({ text }) => text === each)
      ? mentionsOf(code, each).map((mention) => ({ each, mention }))
      : [],
  );
  return found
    .sort((a, b) => a.mention.at - b.mention.at)
    .flatMap(({ each, mention }) => {
      const { at } = mention;
      if (each === name || each === rest) {
        return usesAt(code, mention, at, at, ownName).map((use) => ({ ...use, copied: each === rest }));
      }
      const isWhole = each === 'arguments' || textAt(code, 2) === '...';
      if (isWhole && isForwardingCall(code, mention, ownName))
        return { kind: 'forwarded', position, all: true };
      const index = isWhole ? Number(/^\[ (\d) ]$/.exec(textOf(code, at + 1, at + 4))?.[1]) : Number.NaN;
      return index === position
        ? usesAt(code, mention, at, at + 3, ownName)
        : index < position
          ? []
          : LOST_USE;
    });
}

/** The uses of `this[field]`, anywhere in a method or a class. */
export function usesOfField(code: Code, field: string): ArgumentUse[] {
  const uses = mentionsOf(code, `.${field}`).flatMap((mention) => {
    const { at } = mention;
    if (textAt(code, at + 1) === '=') return [];
    if (!SELF.test(textAt(code, at - 1))) return LOST_USE;
    return usesAt(code, mention, at - 1, at, '');
  });
  const isUnpacked = code.tokens.some(({ text, within }) => {
    const { end } = code.tokens[within] as Token;
    return text === field && /^\} = this (?!\.)/.test(textOf(code, end, end + 4));
  });
  return isUnpacked || uses.some(({ kind }) => kind === 'kept' || kind === 'forwarded')
    ? [...uses, LOST_USE]
    : uses;
}

/** Whether `this` is used as a value, as in `pick(this)`. Any code may then read its fields. */
export const handsOnThis = (code: Code): boolean =>
  code.tokens.some(({ text }, at) => SELF.test(text) && !/^\.[^.]/.test(textAt(code, at + 1)));

/**
 * The variables that can hold the argument: `name` in `(deps)`, `rest` in `({ db, ...rest })`, and `others` in
 * `(...others)`.
 */
function namesFor(
  code: Code,
  position: number,
): { name?: string; rest?: string; others?: string; isUnknown?: boolean } {
  if (textAt(code, 1) !== '(') return position ? {} : { name: textAt(code, 1) };
  const at = code.tokens.findIndex(
    (token, i) =>
      i > 1 && token.within === 1 && (token.position === position || /^(?:\.\.\.|\))$/.test(token.text)),
  );
  const { text, end } = code.tokens[at] as Token;
  if (text === '...') return { others: textAt(code, at + 1), isUnknown: /^[[{]/.test(textAt(code, at + 1)) };
  if (text !== '{') return text === ')' ? {} : { name: text, isUnknown: text === '[' };
  const rest = textAt(code, end - 2) === '...' ? textAt(code, end - 1) : undefined;
  return { rest, isUnknown: patternAt(code, at).kind === 'unknown' };
}

/** The uses at one mention of the argument. The tokens from `from` to `to`, inclusive, are that mention. */
function usesAt(code: Code, mention: Mention, from: number, to: number, ownName: string): ArgumentUse[] {
  const { timing, pattern, hoisted } = mention;
  const lost: ArgumentUse = { kind: 'lost', hoisted };
  const before = textOf(code, from - 2, from);
  const after = textAt(code, to + 1);
  if (mention.written || isWritten(code, from, to)) return [lost];

  const member = memberAt(code, after === '?.' ? to + 2 : to + 1);
  if (member) {
    if (isWritten(code, from, member.end)) return [lost];
    const isCalled =
      textAt(code, from - 1) !== 'new' &&
      /^(?:\) )*(?:\?\. )?[(`$]/.test(textOf(code, member.end + 1, member.end + 5));
    const form = after === '?.' ? 'chain' : 'plain';
    const read: ArgumentUse = {
      kind: 'read',
      name: member.name,
      optional: hasDefault(code, from, member.end),
      timing,
      form,
    };
    return isCalled ? [read, { kind: 'tested' }] : [read];
  }
  if (/^(?:[[(`]|\$\{|\??\.)/.test(after)) return [lost];
  if (TESTED.test(`${before} @ ${after}`)) return [{ kind: 'tested' }];
  if (!endsExpression(code, to + 1)) return [lost];

  if (pattern !== undefined) {
    const parameter = patternAt(code, pattern);
    if (parameter.kind !== 'object') return [lost];
    const reads = parameter.keys.map((key): ArgumentUse => ({ kind: 'read', ...key, timing, form: 'plain' }));
    return parameter.rest ? [...reads, lost] : reads;
  }
  const field = /^\.(\S+) =$/.exec(before)?.[1];
  if (field && timing !== 'later' && SELF.test(textAt(code, from - 3)) && isStatement(code, from - 3)) {
    return [{ kind: 'kept', field }];
  }
  const position = /[([,]$/.test(before) && isCertain(mention) ? parentPosition(code, from, ownName) : -1;
  return [position >= 0 ? { kind: 'forwarded', position, all: false } : lost];
}

function patternAt({ source, tokens }: Code, at: number): Parameter {
  const cursor = new Tokens(source, (tokens[at] as Token).offset - 1);
  cursor.next();
  return readPattern(cursor);
}

/** `.db` or `['db']` */
function memberAt(code: Code, at: number): { name: string; end: number } | undefined {
  const [text, key] = [textAt(code, at), textAt(code, at + 1)];
  if (/^\.[^.\d#]/.test(text)) return { name: nameOfToken(text.slice(1)), end: at };
  const isQuoted = text === '[' && /^['"]/.test(key) && textAt(code, at + 2) === ']';
  return isQuoted ? { name: nameOfToken(key), end: at + 2 } : undefined;
}

/** A pattern's default, as compilers write it for ES5: `_c = _a.log, log = _c === void 0 ? … : _c`. */
const hasDefault = (code: Code, from: number, to: number): boolean =>
  /^(\S+) = , \S+ = (?:\1 === void 0|void 0 === \1) \?$/.test(
    `${textOf(code, from - 2, from)} ${textOf(code, to + 1, to + 9)}`,
  );

/** Whether the assignment that starts at `at` is a statement of its own, so that its value is not used. */
function isStatement(code: Code, at: number): boolean {
  const { within } = code.tokens[at] as Token;
  // Minifiers move statements into the head of the next `if`.
  const amongStatements = /\{$|^if \($/.test(textOf(code, within - 1, within + 1));
  return amongStatements && !/[=:?>|&]$|^return$/.test(textAt(code, at - 1));
}

// A parent constructor is called in one of three ways: `super(…)`, `Parent.call(this, …) || this` in ES5 from tsc,
// and `helper(this, Own, […])` in ES5 from Babel and SWC.

/** The position of the token at `at` among the arguments of a call to the parent, or -1 if it is in no such call. */
function parentPosition(code: Code, at: number, ownName: string): number {
  const { within, position } = code.tokens[at] as Token;
  const head = textOf(code, within - 1, within + 1);
  if (head === 'super (' || textOf(code, within - 5, within + 1) === `( this , ${ownName} , [`)
    return position;
  const { end } = code.tokens[within] as Token;
  const call = `${head} ${textOf(code, within + 1, within + 3)} ${textOf(code, end, end + 3)}`;
  return call === '.call ( this , ) || this' ? position - 1 : -1;
}

/** Whether the mention passes all arguments to the parent, as in `super(...args)`. */
function isForwardingCall(code: Code, mention: Mention, ownName: string): boolean {
  const around = `${textOf(code, mention.at - 5, mention.at)} @ ${textOf(code, mention.at + 1, mention.at + 4)}`;
  // tsc writes `Parent !== null &&` before this call. That is always true, so the timing `maybe` counts too.
  if (around.endsWith('.apply ( this , @ ) || this')) return mention.timing !== 'later';
  return (
    isCertain(mention) &&
    (/(?:^| )super \( \.\.\. @ \)/.test(around) || around.startsWith(`( this , ${ownName} , @ )`))
  );
}
