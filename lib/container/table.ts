// The table: the entries and options of a container. A table never changes; each change makes a new one.
import { failure, type Problem, problem } from '../errors/error.ts';
import { quote } from '../errors/words.ts';
import { MAX_DEFINITIONS } from '../values/limits.ts';
import type { Key } from '../values/plain.ts';
import type { Entry } from './entry.ts';
import type { TableOptions } from './options.ts';

export interface Table {
  readonly entries: ReadonlyMap<Key, Entry>;
  readonly options: TableOptions;
}

export function toTable(entries: Table['entries'], options: TableOptions): Table {
  checkSize(entries.size);
  return { entries, options };
}

export function checkSize(size: number): void {
  if (size > MAX_DEFINITIONS) {
    throw failure('LIMIT', [], `A container holds at most ${MAX_DEFINITIONS} definitions, not ${size}.`);
  }
}

export const duplicate = (key: Key, fix: string): Problem =>
  problem('DUPLICATE', [key], `${quote(key)} is already defined.`, fix);

export const taken = (key: Key): Problem => duplicate(key, 'Use override to replace it.');
