// Every repetition below can match a text in one way only, and the first failure ends the scan: time is linear.
// The groups are the gap (space and comments) and the token: a number, a word, a string or punctuation.
const TOKEN =
  /((?:\s+|\/\/.*|\/\*[\s\S]*?\*\/)*)(\.?\d[\d_]*\.?[\d_]*(?:[eE][+-])?\w*|(?:\\u\{\w+\}|[\w$#\\]|[^\s!-~])+|'(?:[^'\\]|\\[\s\S])*'|"(?:[^"\\]|\\[\s\S])*"|\.\.\.|=>|(?!\/\*|<!--|-->)(?:\+\+|--|[^'"@]))?/y;
const REST_OF_REGEX = /(?:[^\\/[]|\\.|\[(?:[^\\\]]|\\.)*\])+\/\w*/y;
const REST_OF_TEMPLATE = /(?:[^\\`$]|\\[\s\S]|\$(?!\{))*(?:`|\$\{)/y;

const WANTS_OPERAND =
  /^(?:\.?[-!%&(*+,/:;<=>?[^{|~]|=>|\.\.\.|\$\{|case|delete|do|else|extends|in|instanceof|new|return|throw|typeof|void)$/;
const MAY_WANT_OPERAND = /^(?:\}|\+\+|--|await|of|yield)$/;
const HAS_CONDITION = /^(?:for|if|while|with)$/;

/** Abandons the reading: no answer is better than a wrong one. */
export function unsure(): never {
  throw undefined;
}

/**
 * A cursor over JavaScript source. A property name keeps its dot, so `a.class` holds no keyword. A regular
 * expression or the end of a template is the token `` ` ``, and a template's text before a hole is `${`.
 */
export class Tokens {
  token = '';
  previous = '';
  /** For each open bracket, the token before it; for a hole in a template, `` `{ ``. */
  readonly open: string[] = [];
  readonly #source: string;
  #at = 0;
  #gap = '';
  #beforeBrackets = '';

  constructor(source: string) {
    this.#source = source;
  }

  next(): string {
    const match = this.#take(TOKEN);
    const previous = this.token;
    let token = match[2] ?? unsure();
    this.previous = previous;
    this.#gap = match[1] as string;
    if (token === '(' || token === '[' || token === '{') this.open.push(previous);
    else if (token === ')' || token === ']' || token === '}')
      this.#beforeBrackets = this.open.pop() ?? unsure();

    if (token === '`' || (token === '}' && this.#beforeBrackets === '`{')) {
      token = this.#take(REST_OF_TEMPLATE)[0].endsWith('`') ? '`' : '${';
      if (token === '${') this.open.push('`{');
    } else if (token === '/' && this.#startsRegex()) {
      this.#take(REST_OF_REGEX);
      token = '`';
    }
    this.token = previous === '.' ? `.${token}` : token;
    return this.token;
  }

  /** True if a line break stands before the token. */
  startsLine(): boolean {
    return !/^.*$/.test(this.#gap);
  }

  #startsRegex(): boolean {
    const closed = this.previous === ')';
    const before = closed ? this.#beforeBrackets : this.previous;
    if ((closed ? HAS_CONDITION : WANTS_OPERAND).test(before)) return true;
    // After `break` or `let x`, a line break ends the statement; after `x` it does not.
    return (closed ? before === 'await' : MAY_WANT_OPERAND.test(before) || this.startsLine()) && unsure();
  }

  #take(pattern: RegExp): RegExpExecArray {
    pattern.lastIndex = this.#at;
    const match = pattern.exec(this.#source) ?? unsure();
    this.#at = pattern.lastIndex;
    return match;
  }
}

/** True if an expression can end with `token`, and nothing but an operator can carry it on. */
export const endsOperand = (token: string): boolean => !WANTS_OPERAND.test(token) && token !== 'await';

/** The name that a word, a string or a number stands for. */
export function nameOf(token: string): string {
  if (/^\.?\d/.test(token)) return `${+token}` === token ? token : unsure();
  return (/^['"]/.test(token) ? token.slice(1, -1) : token).replace(
    /\\(?:u\{(\w+)\}|u(\w{4})|x(\w\w)|(['"\\]))?/g,
    (_, braced, four, two, itself) =>
      itself ?? String.fromCodePoint(Number.parseInt(braced ?? four ?? two ?? unsure(), 16)),
  );
}
