// Lists the tokens of one function and pairs its brackets, so that the reader can look both ahead and back.
import { MAX_NESTING } from '../../values/limits.ts';
import { giveUp, Tokens } from '../signature/tokens.ts';

export interface Token {
  text: string;
  /** For an opening bracket, the index of its closing bracket. For any other token, its own index. */
  end: number;
  /** The index of the nearest opening bracket around this token. */
  readonly within: number;
  /** The number of commas between that bracket and this token. NaN after a spread. */
  readonly position: number;
  readonly startsLine: boolean;
  /** The offset in `source` where this token ends. */
  readonly offset: number;
}

export interface Code {
  readonly source: string;
  readonly tokens: readonly Token[];
}

const OPERATOR = /^(?:[=!]==?|(?:&&|\|\||\?\?|\*\*|<<|>>>?|[-+*/%&|^<>])=?|\?\.)$/;

/**
 * Lists the tokens of a class, or of a function from its parameters on, up to the end of the body. The first token is
 * an added `(`. The `${…}` holes of a template are listed as the items of one bracket, from `${` to `}`.
 */
export function listTokens(text: string): Code {
  const source = `(${text}\n)`;
  const cursor = new Tokens(source);
  const tokens: Token[] = [];
  const brackets = [{ within: 0, position: 0 }];
  let isArrow = false;
  do {
    const { depth } = cursor;
    let text = cursor.next().replace(/^\.(?=[([])/, '');
    const last = tokens.at(-1);
    if (last && OPERATOR.test(last.text + text)) last.text += text;
    else if (text !== '.') {
      const bracket = brackets[depth] ?? giveUp();
      const end = tokens.length;
      if (text === '${' && cursor.depth === depth) text = ',';
      if (text === '`' && cursor.depth < depth) text = '}';
      tokens.push({ text, end, ...bracket, startsLine: cursor.startsLine(), offset: cursor.offset });

      if (cursor.depth > MAX_NESTING) giveUp();
      if (cursor.depth > depth) brackets[cursor.depth] = { within: end, position: 0 };
      if (cursor.depth < depth) (tokens[bracket.within] as Token).end = end;
      if (text === ',') bracket.position++;
      if (text === '...') bracket.position = Number.NaN;
      isArrow ||= text === '=>' && depth === 1;
    }
  } while (cursor.depth > (isArrow || cursor.token !== '}' ? 0 : 1));
  return { source, tokens };
}

export const textAt = ({ tokens }: Code, at: number): string => tokens[at]?.text ?? '';

/** The text of the tokens from `from` up to `to`, joined with spaces. */
export const textOf = ({ tokens }: Code, from: number, to: number): string =>
  tokens
    .slice(Math.max(from, 0), to)
    .map(({ text }) => text)
    .join(' ');

export const ASSIGNS = /^(?:(?:[-+*/%&|^?]*|<<|>>>?)=|of)$/;

const ENDS_OPERAND =
  /^(?!(?:await|case|class|const|delete|do|else|extends|function|in|instanceof|let|new|of|return|throw|typeof|var|void)$|\$\{|\.\.\.)(?:[\w$#.'"`)\]}\\]|[^!-~]|\+\+|--)/;
const STARTS_OPERAND = /^(?!(?:in|instanceof|of)$|\$\{)(?:[\w$#'"{~\\]|[^!-~]|\.\d|!$|\+\+|--)/;

export const followsOperand = (code: Code, at: number): boolean => ENDS_OPERAND.test(textAt(code, at - 1));

/** Whether an expression ends before the token at `at`, by punctuation or by an automatic semicolon. */
export const endsExpression = (code: Code, at: number): boolean =>
  /^[,;)\]}]?$/.test(textAt(code, at)) ||
  ((code.tokens[at] as Token).startsLine &&
    // No operator can follow the `}` of an arrow function, so the next line starts a new statement.
    (textAt(code, at - 1) === '}' && textAt(code, (code.tokens[at - 1] as Token).within - 1) === '=>'
      ? textAt(code, at) !== ':'
      : STARTS_OPERAND.test(textAt(code, at)) && followsOperand(code, at)));

/** Whether the expression from `from` to `to`, inclusive, is assigned to or deleted. */
export function isWritten(code: Code, from: number, to: number): boolean {
  const [before, after] = [textAt(code, from - 1), textAt(code, to + 1)];
  if (ASSIGNS.test(after) || (after === 'in' && textAt(code, from - 2) === 'for')) return true;
  if (/^(?:\+\+|--)$/.test(after) && !endsExpression(code, to + 1)) return true;
  return /^(?:delete|\+\+|--)$/.test(before) && !/^(?:\??\.|[[(])/.test(after);
}
