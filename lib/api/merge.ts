// The public function `merge`.
// It is not in `containers.ts` because it needs `fast-deep-equal`, a CommonJS package. A bundler cannot drop that
// import from a chunk that it keeps, so every program would carry the package.
import { mergeTables } from '../container/merge.ts';
import type { Container } from '../types/public/container.ts';
import type { Mergeable, Merged } from '../types/results/composition.ts';
import type { Wired } from '../types/results/wired.ts';
import { fromTable } from './derive.ts';
import { tableOf } from './handle.ts';

/** A new container with the definitions of all. A name with equal records is kept once; otherwise it is `DUPLICATE`. */
export function merge<Parts extends readonly Container[]>(
  ...containers: Mergeable<Parts>
): Wired<Merged<Parts>> {
  return fromTable(mergeTables((containers as readonly unknown[]).map(tableOf)));
}
