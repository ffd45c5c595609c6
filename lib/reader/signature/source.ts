// Finds the parameters in the text of a function or a class.
import { type Parameter, REST, readParameters, type WantedName } from './parameters.ts';
import { giveUp, nameOfToken, Tokens } from './tokens.ts';

/** What a function's own text says: its parameters, that it takes its parent's, or nothing for sure. */
export type Reading = readonly Parameter[] | 'inherited' | undefined;

// A function, or a base class with only bare fields above its constructor, that lists plain names or keys.
// At start-up the scanner is still interpreted, and one match costs a fraction of a token-by-token walk.
const PLAIN =
  /^(?:class(?: (?!extends)[\w$]+)? ?\{(?:[\w$#\s;]*;)?\s*constructor|(?!class)[\w$ ]*)\((?![^)]*\b\d)(\{?)([\w$\s,:]*)\}?\)/;

/** Bound and native functions show no source, and under Hermes none does. */
export const isOpaque = (source: string): boolean =>
  source.includes('[native code]') || source.endsWith('{ [bytecode] }');

/** Reads the text of one function or class, as `Function.prototype.toString` gives it. */
export function readSource(source: string): Reading {
  if (isOpaque(source)) return undefined;
  try {
    return readPlain(source) ?? readByTokens(source);
  } catch {
    // Besides `giveUp`, an engine may refuse to match a token of many megabytes.
    return undefined;
  }
}

function readPlain(source: string): Reading {
  const match = PLAIN.exec(source);
  if (!match) return undefined;
  const list = match[2] as string;
  // A key can only be there twice if it is renamed.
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
  // An escape can spell the word too.
  if (!/constructor|\\/.test(source) || !findConstructor(tokens)) return derived ? 'inherited' : [];
  const parameters = readParameters(tokens);
  const list = parameters.length ? parameters[0] === REST && tokens.previous : 'arguments';
  if (tokens.next() !== '{') giveUp();
  return derived && list && forwards(tokens, list) ? 'inherited' : parameters;
}

function readFunction(tokens: Tokens): Reading {
  return findList(tokens) ? readParameters(tokens) : [toParameter(nameOfToken(tokens.previous))];
}

/** Moves to the `(` of a function's parameters, or else to the arrow after a bare one. */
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

/** Moves to the `{` of a class's own body, past any written in its `extends` clause; true if it has that clause. */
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
      // One of these on the line above may be a field with no semicolon, or belong to this name.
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
