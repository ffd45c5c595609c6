import { type Parameter, readParameters } from './parameters.ts';
import { endsOperand, nameOf, Tokens, unsure } from './tokens.ts';

/** What a function's own text says: its parameters, that it takes its parent's, or nothing for sure. */
export type Reading = readonly Parameter[] | 'inherited' | undefined;

/** Reads the text of one function or class, as `Function.prototype.toString` gives it. */
export function readSource(source: string): Reading {
  if (/\[native code\]\s*\}\s*$/.test(source)) return undefined;
  const tokens = new Tokens(source);
  try {
    // `class(` starts a method of that name.
    return tokens.next() === 'class' && tokens.next() !== '('
      ? readClass(tokens, source)
      : readFunction(tokens);
  } catch {
    // Besides `unsure`, an engine may refuse to match a token of many megabytes.
    return undefined;
  }
}

function readFunction(tokens: Tokens): Reading {
  for (; tokens.token !== '(' || tokens.open.length > 1; tokens.next()) {
    if (tokens.token === '=>' && !tokens.open.length) {
      return [{ kind: 'name', name: nameOf(tokens.previous), optional: false }];
    }
  }
  return readParameters(tokens);
}

function readClass(tokens: Tokens, source: string): Reading {
  const derived = enterBody(tokens);
  // An escape can spell the word too.
  if (!/constructor|\\/.test(source) || !findConstructor(tokens)) return derived ? 'inherited' : [];
  const parameters = readParameters(tokens);
  const list = parameters.length ? parameters[0]?.kind === 'unknown' && tokens.previous : 'arguments';
  return derived && list && parameters.length < 2 && forwards(tokens, list) ? 'inherited' : parameters;
}

/** Moves to the `{` of the class's own body, past any written in its `extends` clause; true if it has one. */
function enterBody(tokens: Tokens): boolean {
  let derived = false;
  for (let bodies = 1; ; tokens.next()) {
    const { token, previous, open } = tokens;
    if (!open.length) {
      derived ||= token === 'extends';
      if (token === 'class' || token === 'function') bodies++;
    } else if (
      token === '{' &&
      open.length === 1 &&
      previous !== 'extends' &&
      previous !== 'new' &&
      !--bodies
    ) {
      return derived;
    }
  }
}

/** Moves to the `(` of the constructor, if there is one. */
function findConstructor(tokens: Tokens): boolean {
  while (tokens.open.length) {
    const token = tokens.next();
    if (tokens.open.length === 1 && /^['"]?[c\\]/.test(token) && startsConstructor(tokens)) {
      return tokens.next() === '(' || unsure();
    }
  }
  return false;
}

function startsConstructor(tokens: Tokens): boolean {
  const { token, previous } = tokens;
  const separated = previous === '{' || previous === '}' || previous === ';';
  if (!(separated || tokens.startsLine()) || nameOf(token) !== 'constructor') return false;
  // With no semicolon, a word on the line above may be a field or a modifier.
  return (
    separated || (endsOperand(previous) && !/^(?:static|async|[gs]et|function)$/.test(previous)) || unsure()
  );
}

/** True if the constructor's body calls `super(...list)` before it does anything else with `list`. */
function forwards(tokens: Tokens, list: string): boolean {
  const isList = (token: string) => token === list || token === 'arguments';
  for (tokens.next(); tokens.open.length > 1; ) {
    const token = tokens.next();
    if (token === '(' && tokens.previous === 'super') {
      return tokens.next() === '...' && isList(tokens.next()) && tokens.next() === ')';
    }
    if (token === 'class' || isList(token)) unsure();
  }
  return false;
}
