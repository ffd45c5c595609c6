import { describe, type Problem } from '../errors/error.ts';
import { printable } from '../inspect/formats/words.ts';
import { type Paint, toJson } from './io.ts';

export const count = (amount: number, noun: string): string => `${amount} ${noun}${amount === 1 ? '' : 's'}`;

export const listProblems = (problems: readonly Problem[], paint: Paint): string =>
  [
    ...problems.map((each) => `${paint('red', `[${each.code}]`)} ${printable(describe(each))}`),
    paint('red', `${count(problems.length, 'problem')}.`),
  ].join('\n\n');

export const problemsAsJson = (problems: readonly Problem[]): string =>
  toJson({
    problems: problems.map(({ code, path, message }) => ({ code, path: path.map(String), message })),
  });

/** Only the end of a line is read, where no key can stand. */
export const paintTree = (tree: string, paint: Paint): string =>
  tree.replace(/(?<=\] )✗ [A-Z_, ]+?(?=( \(see \w+\))?$)/gm, (verdict) => paint('red', verdict));
