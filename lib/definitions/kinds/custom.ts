// The kinds that a container's `factories` add.
import { problem, TenonError } from '../../errors/error.ts';
import { quote, typeOf } from '../../errors/words.ts';
import { listIssues, toChecker } from '../../schemas/checker.ts';
import { entriesOf, isPlain, type Key } from '../../values/plain.ts';
import { type CheckedRecord, type CustomKind, malformed } from './kind.ts';

/** The definitions that a record with one of the container's own `factories` stands for. */
export function expandCustom(
  key: Key,
  { factory, ...options }: CheckedRecord,
  custom: CustomKind,
): [Key, unknown][] {
  const { value, issues } = custom.schema
    ? toChecker(key, custom.schema, true)(options)
    : { value: options, issues: [] };
  if (issues.length > 0) throw malformed(key, `has wrong options:${listIssues(issues)}`);
  const what = `could not be defined by the factory ${quote(factory as string)}`;
  let definitions: unknown;
  try {
    definitions = custom.create(key, value);
  } catch (cause) {
    throw new TenonError(problem('DEFINITION', [key], `${quote(key)} ${what}, which threw.`), { cause });
  }
  if (!isPlain(definitions)) throw malformed(key, `${what}, which returned ${typeOf(definitions)}.`);
  return entriesOf(definitions);
}
