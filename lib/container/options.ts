// The options of a container.

import type { Extensions } from '../definitions/kinds/kind.ts';
import { isBuiltIn } from '../definitions/kinds/vocabulary.ts';
import { failure } from '../errors/error.ts';
import { quote } from '../errors/words.ts';
import { checkFields, checkOptions } from '../options/check.ts';
import { ANYTHING, BOOLEAN, FUNCTION, RECORD } from '../options/rules.ts';
import type { ContainerEvent } from '../types/public/container-options.ts';
import type { Fields } from '../values/plain.ts';

export interface TableOptions extends Extensions {
  readonly strict?: boolean;
  readonly codegen?: boolean;
  readonly onEvent?: (event: ContainerEvent) => void;
}

/** Checks the options of `createContainer`, and copies them. */
export function toTableOptions(given: unknown): TableOptions {
  if (given === undefined) return {};
  checkOptions('createContainer', given, {
    strict: BOOLEAN,
    codegen: BOOLEAN,
    onEvent: FUNCTION,
    factories: RECORD,
    proxies: RECORD,
  });
  const { factories = {}, proxies, ...rest } = given as TableOptions;
  for (const [tag, custom] of Object.entries(factories)) {
    const subject = `The factory ${quote(tag)}`;
    if (isBuiltIn(tag)) throw failure('DEFINITION', [], `${subject} is built in.`);
    checkFields([], { ...custom } as Fields, { schema: ANYTHING, create: FUNCTION }, ['create'], subject);
  }
  return { ...rest, factories: { ...factories }, proxies: { ...proxies } };
}
