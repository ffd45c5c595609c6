// Splits JavaScript source into tokens.

// Group 1 is the gap (space and comments). Group 2 is the token: a number, a word, a string or punctuation. The token
// is optional, so the match never backtracks into the gap. A missing token ends the scan, so time is linear.
const TOKEN =
  /((?:\s|\/\/.*|\/\*[\s\S]*?\*\/)*)((?:\d[\d_]*\.?|\.\d)(?:\w*[eE][+-]\d)?\w*|(?:[\w$#]|\\u\w|[^\s!-~])+|'(?:[^'\\]|\\[\s\S])*'|"(?:[^"\\]|\\[\s\S])*"|\.\.\.|=>|(?!\/\*|<!--|-->)(?:\+\+|--|[^'"\\@]))?/y;
const REST_OF_REGEX = /(?:[^/[\\]|\\[\s\S]|\[(?:[^\]\\]|\\[\s\S])*\])*\/\w*/y;
const REST_OF_TEMPLATE = /(?:[^`$\\]|\\[\s\S]|\$(?!\{))*(?:`|\$\{)/y;

const BEFORE_REGEX =
  /^(?:\.?[-!%&(*+,/:;<=>?[^{|~]|=>|\.\.\.|\$\{|case|delete|do|else|extends|in|instanceof|new|return|throw|typeof|void|(?:for|if|while|with)\))$/;
const BEFORE_EITHER = /^(?:\}|\+\+|--|await\)?|of|yield)$/;

/** Abandons the reading: no answer is better than a wrong one. */
export function giveUp(): never {
  throw undefined;
}

/**
 * A cursor over JavaScript source. A property name keeps its dot, so `a.class` holds no keyword. A regular
 * expression or the end of a template is the token `` ` ``, and a template's text before a hole is `${`.
 */
export class Tokens {
  token = '';
  previous = '';
  /** How many brackets and template holes are open, the token included. */
  depth = 0;
  /** Where the token ends. */
  offset: number;
  /** For each depth, the token before the latest bracket that opened there; `` `{ `` for a template's hole. */
  readonly #openers: string[] = [];
  readonly #source: string;
  #gap = '';

  constructor(source: string, offset = 0) {
    this.#source = source;
    this.offset = offset;
  }

  next(): string {
    const match = this.#take(TOKEN);
    const previous = this.token;
    let token = match[2] ?? giveUp();
    this.previous = previous;
    this.#gap = match[1] as string;
    if (token === '(' || token === '[' || token === '{') this.#openers[this.depth++] = previous;
    if ((token === ')' || token === ']' || token === '}') && !this.depth--) giveUp();

    if (token === '`' || (token === '}' && this.#openers[this.depth] === '`{')) {
      token = this.#take(REST_OF_TEMPLATE)[0].endsWith('`') ? '`' : '${';
      if (token === '${') this.#openers[this.depth++] = '`{';
    } else if (token === '/') {
      const before = previous === ')' ? `${this.#openers[this.depth]})` : previous;
      if (BEFORE_REGEX.test(before)) {
        this.#take(REST_OF_REGEX);
        token = '`';
      }
      // A line break ends the statement after `break` or `let x`, but not after `x`.
      else if (BEFORE_EITHER.test(before) || this.startsLine()) giveUp();
    }
    this.token = previous === '.' ? previous + token : token;
    return this.token;
  }

  /** True if a line break stands before the token. */
  startsLine(): boolean {
    return !/^.*$/.test(this.#gap);
  }

  #take(pattern: RegExp): RegExpExecArray {
    pattern.lastIndex = this.offset;
    const match = pattern.exec(this.#source) ?? giveUp();
    this.offset = pattern.lastIndex;
    return match;
  }
}

/** The name that a word, a string or a number stands for. Throws on an escape that JSON does not share. */
export function nameOfToken(token: string): string {
  if (/^\.?\d/.test(token) && `${+token}` !== token) giveUp();
  const text = /^['"]/.test(token) ? token.slice(1, -1) : token;
  return text.includes('\\') ? JSON.parse(`"${text}"`) : text;
}
