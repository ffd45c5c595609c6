import { failure } from '../../errors/error.ts';
import { quote } from '../../errors/words.ts';
import type { Needs, Proxies } from '../../needs/types.ts';
import type { Fields, Key } from '../../values/plain.ts';
import { type Rules, rulesFor } from '../fields.ts';
import type { Callable, Part, Recipe, Source } from '../recipe.ts';
import type { Lifetime } from '../types.ts';

/** A record whose fields have passed their rules. */
export interface Checked extends Fields {
  readonly lifetime?: Lifetime;
  readonly scope?: string;
  readonly args?: readonly unknown[];
  readonly dependencies?: Fields;
  readonly need?: Needs;
  readonly calls?: readonly { readonly method: Key; readonly args?: readonly unknown[] }[];
  readonly init?: Key | Callable;
  readonly dispose?: Key | Callable | false;
  readonly tags?: readonly string[];
  readonly private?: boolean;
  readonly eager?: boolean;
}

/** What a kind may use while it lowers one definition. */
export interface Lowering {
  readonly key: Key;
  readonly proxies: Proxies | undefined;
  readonly parts: Part[];
  /** Lowers a definition written inside this one into `parts`. */
  part(name: Key, definition: unknown): Source;
}

export interface Kind {
  readonly required: readonly string[];
  readonly rules: Rules;
  lower(record: Checked, lowering: Lowering): Recipe;
}

export const kind = (required: string[], options: string, lower: Kind['lower']): Kind => ({
  required,
  rules: rulesFor([...required, options].join(' ')),
  lower,
});

export const malformed = (key: Key, what: string, fix?: string): Error =>
  failure('DEFINITION', [key], `${quote(key)} ${what}`, fix);
