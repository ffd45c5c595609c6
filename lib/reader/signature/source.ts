// Finds the parameters in the text of a function or a class.
import { type Parameter, REST, readParameters, type WantedName } from './parameters.ts';
import { giveUp, nameOfToken, Tokens } from './tokens.ts';

/** A function's parameters. `'inherited'` if a class takes its parent's, and undefined if they cannot be read. */
export type Reading = readonly Parameter[] | 'inherited' | undefined;

// A fast path for plain names or keys, such as `(db, log)` or `({ db, log })`. It matches a function, or a base class
// with only bare fields above its constructor. At start-up the engine has not optimised the token walk yet, and one
// match is much cheaper.
const PLAIN =
  /^(?:class(?: (?!extends)[\w$]+)? ?\{(?:[\w$#\s;]*;)?\s*constructor|(?!class)[\w$ ]*)\((?![^)]*\b\d)(\{?)([\w$\s,:]*)\}?\)/;

/** Bound and native functions show no source. In the Hermes engine, no function does. */
export const isOpaque = (source: string): boolean =>
  source.includes('[native code]') || source.endsWith('{ [bytecode] }');

/** Reads the text of one function or class, as `Function.prototype.toString` gives it. */
export function readSource(source: string): Reading {
  if (isOpaque(source)) return undefined;
  try {
    return readPlain(source) ?? readByTokens(source);
  } catch {
    // Either `giveUp` was called, or the engine refused to match a token of many megabytes.
    return undefined;
  }
}

function readPlain(source: string): Reading {
  const match = PLAIN.exec(source);
  if (!match) return undefined;
  const list = match[2] as string;
  // A key can appear twice only if it is renamed: `{ db: a, db: b }`.
  const names = list.includes(':')
    ? [...new Set(list.replace(/:[^,]*/g, '').match(WORDS))]
    : (list.match(WORDS) ?? []);
  return match[1] ? [{ kind: 'object', keys: names.map(toKey), rest: false }] : names.map(toParameter);
}

const WORDS = /[\w$]+/g;
const toKey = (name: string): WantedName => ({ name, optional: false });
const toParameter = (name: string): Parameter => ({ kind: 'name', name, optional: false });

function readByTokens(source: string): Reading {
  const tokens = new Tokens(source);
  // `class(` starts a method of that name.
  if (tokens.next() !== 'class' || tokens.next() === '(') return readFunction(tokens);
  const derived = enterBody(tokens);
  // The word `constructor` may also be written with a `\u` escape.
  if (!/constructor|\\/.test(source) || !findConstructor(tokens)) return derived ? 'inherited' : [];
  const parameters = readParameters(tokens);
  const list = parameters.length ? parameters[0] === REST && tokens.previous : 'arguments';
  if (tokens.next() !== '{') giveUp();
  return derived && list && forwards(tokens, list) ? 'inherited' : parameters;
}

function readFunction(tokens: Tokens): Reading {
  return findList(tokens) ? readParameters(tokens) : [toParameter(nameOfToken(tokens.previous))];
}

/** Moves to the `(` of a function's parameters. For `deps => …`, moves to the arrow and returns false. */
function findList(tokens: Tokens): boolean {
  for (; tokens.token !== '(' || tokens.depth > 1; tokens.next()) {
    if (tokens.token === '=>' && !tokens.depth) return false;
  }
  return true;
}

/** Cuts the text of a function, or of a class's constructor, where its parameters start. */
export function splitAtParameters(source: string): [head: string, rest: string] {
  const tokens = new Tokens(source);
  if (tokens.next() === 'class' && tokens.next() !== '(') {
    enterBody(tokens);
    if (!findConstructor(tokens)) return [source, '() {}'];
  } else if (!findList(tokens)) return ['', `${tokens.previous} =>${source.slice(tokens.offset)}`];
  return [source.slice(0, tokens.offset - 1), source.slice(tokens.offset - 1)];
}

/**
 * Moves to the `{` of a class's own body, past any body in its `extends` clause. True if the class has that clause.
 */
function enterBody(tokens: Tokens): boolean {
  let derived = false;
  for (let bodies = 1; ; tokens.next()) {
    const { token, previous, depth } = tokens;
    derived ||= token === 'extends';
    if (!depth && (token === 'class' || token === 'function')) bodies++;
    if (depth === 1 && token === '{' && previous !== 'extends' && previous !== 'new' && !--bodies) {
      return derived;
    }
  }
}

/** Moves to the `(` of the constructor, if there is one. */
function findConstructor(tokens: Tokens): boolean {
  while (tokens.depth) {
    const token = tokens.next();
    const { previous, depth } = tokens;
    const startsMember = depth === 1 && (/^[{};]$/.test(previous) || tokens.startsLine());
    if (startsMember && /^['"]?[c\\]/.test(token) && nameOfToken(token) === 'constructor') {
      // `static` on the line above may be a field with no semicolon, or a modifier of this name. So may the others.
      if (/^(?:static|async|get|set|\*|function|extends|new)$/.test(previous)) giveUp();
      return tokens.next() === '(' || giveUp();
    }
  }
  return false;
}

/** True if the constructor's body calls `super(...list)` before it does anything else with `list`. */
function forwards(tokens: Tokens, list: string): boolean {
  const isList = (token: string) => token === list || token === 'arguments';
  while (tokens.depth > 1) {
    const token = tokens.next();
    if (token === '(' && tokens.previous === 'super') {
      return tokens.next() === '...' && isList(tokens.next()) && tokens.next() === ')';
    }
    if (token === 'class' || isList(token)) giveUp();
  }
  return false;
}
