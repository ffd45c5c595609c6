// Reads a JSON file, and knows the line of each part.
import { getHeapStatistics } from 'node:v8';
import { findNodeAtLocation, type Node, parseTree, printParseErrorCode, visit } from 'jsonc-parser';
import { quote } from '../../errors/words.ts';
import { openReport, problemInFile } from '../../modules/report.ts';
import { MAX_NESTING } from '../../values/limits.ts';
import { displayPath, fileError } from './paths.ts';
import { decode, readBytes } from './text.ts';

/** The keys and indices that lead to a part of a file. */
export type JsonRoute = readonly (string | number)[];

export interface Json {
  readonly value: unknown;
  lineOf(route: JsonRoute): number | undefined;
}

const SYNTAX = { allowTrailingComma: true };
const ESCAPE = 'Write a backslash as \\\\, or use / in a path.';

// The offending text is never quoted: it may be a password that lost its quotes.
const SYNTAX_ERRORS: Readonly<Record<string, readonly [what: string, fix?: string]>> = {
  InvalidSymbol: [
    'a word or character that is not JSON',
    'Outside straight double quotes, only numbers, true, false and null may stand: no NaN, bare key or ``` fence.',
  ],
  InvalidNumberFormat: ['a malformed number'],
  PropertyNameExpected: ['a key in double quotes is missing'],
  ValueExpected: ['a value is missing'],
  ColonExpected: ['a colon is missing'],
  CommaExpected: ['a comma is missing before this'],
  CloseBraceExpected: ['a closing } is missing'],
  CloseBracketExpected: ['a closing ] is missing'],
  EndOfFileExpected: ['there is more after the end of the value'],
  UnexpectedEndOfComment: ['a comment is not closed'],
  UnexpectedEndOfString: ['a string is not closed'],
  UnexpectedEndOfNumber: ['a number is cut short'],
  InvalidUnicode: ['a malformed \\u escape', ESCAPE],
  InvalidEscapeCharacter: ['an unknown escape', ESCAPE],
  InvalidCharacter: ['a tab or another control character inside a string', 'Write a tab as \\t.'],
};

/** Reads JSON with comments and trailing commas. */
export async function readJson(file: string): Promise<Json> {
  const text = decode(file, await readBytes(file));
  if (text.trim() === '') throw fileError(file, 'The file is empty.');
  let tree: Node | undefined;
  return {
    value: parse(file, text),
    lineOf(route) {
      tree ??= parseTree(text, [], SYNTAX) as Node;
      const node = findNodeAtLocation(tree, [...route]);
      const start = node?.parent?.type === 'property' ? node.parent : node;
      return start && text.slice(0, start.offset).split(/\r\n?|\n/).length;
    },
  };
}

/** An array or object that is still being read. */
interface OpenPart {
  readonly items: unknown[];
  /** The line of each key so far. */
  readonly keys?: Map<string, number>;
}

/**
 * The memory that one array or object takes, with all its copies. `[]` is two bytes in a file, so a limit on the
 * file's size is not enough.
 */
const BYTES_PER_PART = 330;

/** Bun's heap has no limit of its own. */
const partsThatFit = (): number =>
  process.versions.bun
    ? Number.POSITIVE_INFINITY
    : Math.floor(getHeapStatistics().heap_size_limit / BYTES_PER_PART);

function parse(file: string, text: string): unknown {
  const report = openReport();
  const stack: OpenPart[] = [{ items: [] }];
  const mostParts = partsThatFit();
  let parts = 0;
  const top = (): OpenPart => stack.at(-1) as OpenPart;
  const put = (value: unknown): void => void top().items.push(value);

  // The parser is recursive. A throw from here stops it before it can overflow the stack.
  function open(part: OpenPart, line: number): void {
    if (++parts > mostParts) {
      const what = `The file holds more than ${mostParts} arrays and objects, too many for this heap.`;
      throw fileError(file, what, 'Read data of this size in a service.', line + 1, 'LIMIT');
    }
    if (stack.push(part) <= MAX_NESTING + 1) return;
    throw fileError(file, `The file is nested more than ${MAX_NESTING} deep.`, undefined, line + 1, 'LIMIT');
  }

  function close(): void {
    const { items, keys } = stack.pop() as OpenPart;
    // `fromEntries` defines properties where assignment would set the prototype for `__proto__`.
    // `slice` drops the spare room that `push` leaves in a short array.
    put(keys ? Object.fromEntries(Array.from(keys.keys(), (key, i) => [key, items[i]])) : items.slice());
  }

  function onObjectProperty(key: string, _offset: number, _length: number, line: number): void {
    const keys = top().keys as Map<string, number>;
    const first = keys.get(key);
    if (!first) return void keys.set(key, line + 1);
    const what = `The key ${quote(key)} is a duplicate of the one on line ${first}.`;
    report.add(() => problemInFile(displayPath(file), line + 1, what, 'Keep one of them.'));
  }

  visit(
    text,
    {
      onObjectBegin: (_offset, _length, line) => open({ items: [], keys: new Map() }, line),
      onArrayBegin: (_offset, _length, line) => open({ items: [] }, line),
      onObjectEnd: close,
      onArrayEnd: close,
      onLiteralValue: put,
      onObjectProperty,
      // Stop at the first error, because later ones are often only its effects.
      onError(code, _offset, _length, line, column) {
        const [what, fix] = SYNTAX_ERRORS[printParseErrorCode(code)] ?? ['a syntax error'];
        throw fileError(file, `The JSON is broken at column ${column + 1}: ${what}.`, fix, line + 1);
      },
    },
    SYNTAX,
  );
  report.close();
  return top().items[0];
}
