// Tells whether two records are equal, in time that is linear in their size.
import equal from 'fast-deep-equal';
import { isSchema } from '../schemas/checker.ts';
import { MAX_NESTING } from '../values/limits.ts';
import { entriesOf, isPlain } from '../values/plain.ts';

/** Gives one number to equal values. Plain data is compared by its contents, and everything else by identity. */
export type Numbering = (value: unknown) => number;

/**
 * `fast-deep-equal` cannot compare records directly: it treats any two `Map`s as equal, skips symbol keys, overflows on
 * cycles, and visits a shared part once for each path to it. So it gets only outlines. An outline is one level of a
 * value, with a number for each key and each part.
 */
export function createNumbering(): Numbering {
  const numbers = new Map<unknown, number>();
  const outlinesByHash = new Map<number, number[][]>();
  const byIdentity = (value: unknown): number =>
    numbers.get(value) ?? numbers.set(value, numbers.size).size - 1;

  /** The first outline that was equal to this one. */
  function firstLike(outline: number[]): number[] {
    const hash = outline.reduce((sum, number) => (Math.imul(sum, 1_000_003) + number) | 0, 1);
    const alike = outlinesByHash.get(hash) ?? [];
    const first = alike.find((each) => equal(each, outline));
    if (!first) outlinesByHash.set(hash, [...alike, outline]);
    return first ?? outline;
  }

  const open = new Set<unknown>();
  const outlines = new Map<unknown, number[]>();

  return function numberOf(value): number {
    const isData = Array.isArray(value) || (isPlain(value) && !isSchema(value));
    if (!isData || open.has(value) || open.size > MAX_NESTING + 2) return byIdentity(value);
    if (!outlines.has(value)) {
      open.add(value);
      const fields = entriesOf(value as never).map(
        ([key, part]) => [byIdentity(key), numberOf(part)] as const,
      );
      open.delete(value);
      outlines.set(
        value,
        firstLike([Number(Array.isArray(value)), ...fields.sort(([a], [b]) => a - b).flat()]),
      );
    }
    return byIdentity(outlines.get(value));
  };
}
