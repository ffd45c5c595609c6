// Formats the report of `tenon check`, as text or as JSON.
import { describeProblem, type Problem } from '../errors/error.ts';
import { quote } from '../errors/words.ts';
import { type Repeated, withoutRepeats } from '../inspect/formats/repeats.ts';
import { count, printable } from '../inspect/formats/words.ts';
import type { CheckReport } from './examine.ts';
import { type Paint, toJson } from './io.ts';

const MOST_OTHERS = 10;

export function reportAsText({ problems, warnings, counts }: CheckReport, paint: Paint): string {
  const totals = [
    problems.length > 0 || !counts
      ? paint('red', `${count(problems.length, 'problem')}.`)
      : paint('green', `No problems in ${count(counts.definitions, 'definition')}.`),
    warnings.length > 0 &&
      paint('yellow', `${count(warnings.length, 'warning')}, which --strict would refuse.`),
    counts && `Checked ${counts.fullyChecked} of ${count(counts.services, 'service')} fully.`,
  ];
  // Problems come last, where a terminal still shows them.
  return [
    ...withoutRepeats(warnings).map(
      (each) => `${paint('yellow', `warning [${each.first.code}]`)} ${describeRepeated(each)}`,
    ),
    ...withoutRepeats(problems).map(
      (each) => `${paint('red', `[${each.first.code}]`)} ${describeRepeated(each)}`,
    ),
    totals.filter(Boolean).join('\n'),
  ].join('\n\n');
}

function describeRepeated({ first, others }: Repeated): string {
  const named = others.slice(0, MOST_OTHERS).map(quote).join(', ');
  const rest =
    others.length > MOST_OTHERS ? ` and ${others.length - MOST_OTHERS} more (--json lists all)` : '';
  const also =
    others.length > 0 ? `\n  The same for ${count(others.length, 'other service')}: ${named}${rest}.` : '';
  return printable(describeProblem(first) + also);
}

export const reportAsJson = ({ problems, warnings }: CheckReport): string =>
  toJson({
    problems: problems.map(toJsonProblem),
    ...(warnings.length > 0 && { warnings: warnings.map(toJsonProblem) }),
  });

const toJsonProblem = ({ code, path, message }: Problem): Problem => ({
  code,
  path: path.map(String),
  message,
});
